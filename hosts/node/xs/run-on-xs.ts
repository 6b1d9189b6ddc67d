import { readFileSync } from 'node:fs';
import { DEVICE_HEAP, type XsHeap } from '../../xs/heap.js';
import { bytesOf, countBinaries, decode, describeError, encode, reviveError, type Reply, type Request } from '../../xs/runtime/messages.js';
import type { Usage } from '../../xs/runtime/native.js';
import { packagePath } from '../cli/package-root.js';
import { buildHost } from './build-host.js';
import type { Isa, Target } from './compile.js';
import { Guest, words } from './guest.js';
import { findTool, QEMU } from './tools.js';

/** What a service returns to `XsHost.fill`. */
export interface Filling {
  readonly value?: unknown;
  readonly bytes?: ArrayBufferView;
}

/** Functions that a program may call by name. They may be asynchronous; the program waits. */
export type Services = Readonly<Record<string, (...args: never[]) => unknown>>;

export interface XsHostChoice {
  /** `xs` is this machine, and `rv32` an emulated RISC-V core with 320 KiB of RAM. */
  readonly host: 'xs' | 'rv32';
  readonly isa?: Isa;
}

export interface XsRunOptions extends XsHostChoice {
  readonly input?: unknown;
  readonly services?: Services;
  /** Without it, rv32 has the device's heap, and the native host a roomy one. */
  readonly heap?: XsHeap;
  /** Samples the program counter, on rv32. */
  readonly profile?: boolean;
  /** Stops the program where it stands, as a power cut does. */
  readonly signal?: AbortSignal;
}

export interface XsRun<Result> {
  readonly result: Result;
  readonly usage: Usage;
  readonly executable: string;
  /** Samples by address. */
  readonly profile: ReadonlyMap<number, number>;
}

/** The engine or the core gave up, as when the heap is full. An exception of the program is thrown as it is. */
export class XsFailure extends Error {
  override readonly name = 'XsFailure';
}

const ROOMY_HEAP: XsHeap = { chunkBytes: 16 << 20, slots: 1 << 17, stackSlots: 4096 };

/** A program of hosts/xs/programs, as the build bundled it. */
export function builtProgram(name: string): string {
  return readFileSync(packagePath(`dist/xs/programs/${name}.js`), 'utf8');
}

/** XS keeps text in an encoding of its own, which agrees with UTF-8 on ASCII. */
function asciiOf(json: string): Buffer {
  return Buffer.from(json.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`), 'latin1');
}

async function readRequest(guest: Guest): Promise<Request | undefined> {
  const text = (await guest.readFrame())?.toString();
  if (text === undefined) return undefined;
  const binaries: ArrayBuffer[] = [];
  for (let left = countBinaries(text); left > 0; left--) {
    const frame = await guest.readFrame();
    if (!frame) return undefined;
    binaries.push(new Uint8Array(frame).buffer);
  }
  return decode(text, () => binaries.shift() as ArrayBuffer) as Request;
}

function invoke(services: Services, [, name, ...args]: Request): unknown {
  if (!Object.hasOwn(services, name)) throw new RangeError(`there is no service "${name}"`);
  return services[name](...(args as never[]));
}

async function answer(services: Services, request: Request): Promise<Uint8Array[]> {
  const binaries: Uint8Array[] = [];
  try {
    const returned = await invoke(services, request);
    if (request[0] === 'call') return [asciiOf(encode({ value: returned }, binaries)), ...binaries];
    const { value, bytes } = returned as Filling;
    return [asciiOf(encode({ value }, binaries)), ...binaries, bytes ? bytesOf(bytes) : new Uint8Array(0)];
  } catch (thrown) {
    return [asciiOf(encode({ error: { ...describeError(thrown), stack: undefined } }, []))];
  }
}

/** Serves the program until it ends. */
async function serve(guest: Guest, services: Services, signal?: AbortSignal): Promise<[Reply, Usage]> {
  for (let request = await readRequest(guest); request; request = await readRequest(guest)) {
    signal?.throwIfAborted();
    if (request[1] === '$end') return request.slice(2) as [Reply, Usage];
    if (request[0] === 'tell') await invoke(services, request);
    else guest.writeFrames(await answer(services, request));
  }
  signal?.throwIfAborted();
  throw new XsFailure(`XS stopped: ${(await guest.failure()) ?? 'the program waits for a promise that nothing can settle'}`);
}

async function readProfile(guest: Guest): Promise<Map<number, number>> {
  const frame = (await guest.readFrame()) ?? Buffer.alloc(0);
  return new Map(Array.from({ length: frame.length / 8 }, (_, i) => [frame.readUInt32LE(8 * i), frame.readUInt32LE(8 * i + 4)]));
}

/** Runs a bundled `XsProgram` on the XS engine. The first run fetches and compiles the engine. */
export async function runOnXs<Result>(script: string, options: XsRunOptions): Promise<XsRun<Result>> {
  const target: Target = options.host === 'xs' ? 'native' : (options.isa ?? 'rv32imafc');
  if (target !== 'native') findTool(QEMU);
  const executable = await buildHost(target);
  const { chunkBytes, slots, stackSlots } = options.heap ?? (target === 'native' ? ROOMY_HEAP : DEVICE_HEAP);
  const guest = new Guest(target, executable);
  const stop = (): void => guest.kill();
  options.signal?.addEventListener('abort', stop);
  try {
    guest.write(words(chunkBytes, slots, stackSlots, Number(options.profile ?? false)));
    guest.writeFrames([Buffer.from(script)]);
    const [{ value, error }, usage] = await serve(guest, { ...options.services, $input: () => options.input }, options.signal);
    if (error) throw reviveError(error);
    const profile = await readProfile(guest);
    const failure = await guest.failure();
    if (failure) throw new XsFailure(`XS stopped: ${failure}`);
    return { result: value as Result, usage, executable, profile };
  } finally {
    options.signal?.removeEventListener('abort', stop);
    stop();
  }
}
