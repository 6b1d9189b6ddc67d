import { XsHost, type XsProgram } from './host.js';
import { decode, describeError, type Reply } from './messages.js';
import type { Native } from './native.js';

/** Every bundle's `main`, which engine/main.c calls. */
export async function run(native: Native, program: XsProgram): Promise<void> {
  const host = new XsHost(native);
  globalThis.hostCrc32 = native.crc32;
  try {
    const input = (decode(native.readText(), native.readBuffer) as Reply).value;
    host.switchMeter(true);
    const value = await program(host, input);
    host.switchMeter(false);
    host.tell('$end', { value }, host.usage());
  } catch (thrown) {
    host.tell('$end', { error: describeError(thrown) });
  }
}
