// One boot of the updater on XS. Flash and cryptography are lent by Node, as the board's C lends them.
import { Updater } from '../../../../src/device/update/updater.js';

export default function boot(host, { identity, runningIndex, fault }) {
  const flash = (name) => {
    const status = host.call('flash', name, 'status');
    return {
      status: () => status,
      eraseBlock: (block) => host.call('flash', name, 'eraseBlock', block),
      write: (bytes, offset) => host.call('flash', name, 'write', bytes, offset),
      read: (into, offset) => host.fill(into, 'read', name, offset, into.length),
    };
  };
  const slots = { runningIndex, running: flash('running'), idle: flash('idle'), records: flash('records') };
  for (const name of ['isOnTrial', 'activate', 'keep', 'reject']) slots[name] = () => host.call('slots', name);
  const cryptography = {
    sha256() {
      const id = host.call('openDigest');
      return { write: (bytes) => host.tell('digest', id, 'write', bytes), close: () => host.call('digest', id, 'close') };
    },
    verify: (...args) => host.call('verify', ...args),
  };

  let now = 0;
  let isRunning = true;
  const hooks = { isSomeoneAsleep: () => false, passes: (test) => test !== fault, restart: () => (isRunning = false) };
  const updater = new Updater({ identity, slots, cryptography, ticks: () => now }, hooks);
  const link = updater.connect((frame) => host.tell('reply', frame));
  for (updater.poll(); isRunning; updater.poll()) {
    const frame = host.call('nextRequest');
    if (!frame) return;
    for (let at = 0; at < frame.length; at += 244) link.receive(frame.subarray(at, at + 244));
    updater.poll();
    now += 1000;
  }
}
