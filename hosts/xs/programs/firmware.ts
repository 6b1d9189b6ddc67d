// Boots the whole firmware on XS, with the board emulated in Node, and then runs Node's commands.
import { Firmware } from '../../../src/device/firmware/firmware.js';
import { remoteBoard, type BoardFacts, type Times } from '../remote/board.js';
import { RemoteRadio, type GattEvent } from '../remote/radio.js';
import type { XsHost } from '../runtime/host.js';
import { describeError, type Reply } from '../runtime/messages.js';

export interface FirmwareInput {
  readonly board: BoardFacts;
  readonly times: Times;
}

export type Command = readonly [uptimeMs: number, name: 'pressButton' | 'holdButton' | 'usage' | 'gatt', ...args: unknown[]];

export default function boot(host: XsHost, input: FirmwareInput): never {
  const { times } = input;
  const radio = new RemoteRadio(host);
  const firmware = new Firmware(remoteBoard(host, input.board, radio, times));

  /** A command that is just a number means: poll at that uptime. */
  function obey(command: Command | number): Reply | number {
    times.uptimeMs = typeof command === 'number' ? command : command[0];
    const name = typeof command === 'number' ? 'poll' : command[1];
    if (name === 'usage') return { value: host.usage() };
    host.beginStep();
    try {
      if (name === 'poll') return Math.ceil(firmware.poll());
      return { value: name === 'gatt' ? radio.dispatch((command as Command).slice(2) as GattEvent) : firmware[name]() };
    } catch (thrown) {
      return { error: describeError(thrown) };
    } finally {
      host.endStep();
    }
  }

  host.endStep();
  const askAfterPoll = host.asker<Command | number>('nextCommand');
  for (let outcome: Reply | number = {}; ;) {
    outcome = obey(typeof outcome === 'number' ? askAfterPoll(outcome) : host.call<Command | number>('nextCommand', outcome));
  }
}
