// Boots the whole firmware on a board that Node lends, then does as Node says.
import { Firmware } from '../../../src/device/firmware/firmware.js';
import { remoteBoard, type BoardFacts, type Times } from '../remote/board.js';
import { RemoteRadio, type GattEvent } from '../remote/radio.js';
import type { XsHost } from '../runtime/host.js';
import { describeError, type Reply } from '../runtime/messages.js';

export interface FirmwareInput {
  readonly board: BoardFacts;
  readonly times: Times;
}

export type Command = readonly [times: Times, name: 'poll' | 'pressButton' | 'holdButton' | 'usage' | 'gatt', ...args: unknown[]];

export default function boot(host: XsHost, input: FirmwareInput): never {
  let times = input.times;
  const radio = new RemoteRadio(host);
  const firmware = new Firmware(remoteBoard(host, input.board, radio, () => times));

  function obey(command: Command): Reply | undefined {
    const name = command[1];
    if (name === 'usage') return { value: host.usage() };
    host.switchMeter(true);
    try {
      const value = name === 'gatt' ? radio.dispatch(command.slice(2) as GattEvent) : firmware[name]();
      return value ? { value } : undefined;
    } catch (thrown) {
      return { error: describeError(thrown) };
    } finally {
      host.switchMeter(false);
    }
  }

  host.switchMeter(false);
  for (let outcome: Reply | undefined; ;) {
    const command = host.call<Command>('nextCommand', outcome);
    times = command[0];
    outcome = obey(command);
  }
}
