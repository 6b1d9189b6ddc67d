import { readFileSync } from 'node:fs';
import { bytesOf } from '../../../src/protocol/bytes.js';
import { DEVICE_HEAP, type XsHeap } from '../../xs/heap.js';
import { countBinaries, decode, describeError, encode, type Reply, type Request } from '../../xs/runtime/messages.js';
import { packagePath } from '../cli/package-root.js';
import { buildHost } from './build-host.js';
import type { Isa, Target } from './compile.js';
import { Guest, words } from './guest.js';
import { findTool, QEMU } from './tools.js';

export interface XsHostChoice {
  /** `xs` is this machine, and `rv32` an emulated RISC-V core with 320 KiB of RAM. */
  readonly host: 'xs' | 'rv32';
  readonly isa?: Isa;
}

export interface XsMachineOptions extends XsHostChoice {
  /** By default, rv32 has the device's heap and the native host has a large one. */
  readonly heap?: XsHeap;
  /** Samples the program counter, on rv32. */
  readonly profile?: boolean;
}

/** All that it takes to start a program. */
export interface XsMachine {
  readonly target: Target;
  readonly executable: string;
  readonly heap: XsHeap;
  readonly profiles: boolean;
}

/** What a service returns to `XsHost.fill`. */
export interface Filling {
  readonly value?: unknown;
  readonly bytes?: ArrayBufferView;
}

/** Functions that a program may call by name. */
export type Services = Readonly<Record<string, (...args: never[]) => unknown>>;

/** As in hosts/xs/engine/natives.c. */
const NUMBER_REPLY = 0xffffffff;
const ROOMY_HEAP: XsHeap = { chunkBytes: 16 << 20, slots: 1 << 17, stackSlots: 4096 };

/** The first call fetches and compiles the engine. */
export async function prepareMachine({ host, isa = 'rv32imafc', heap, profile = false }: XsMachineOptions): Promise<XsMachine> {
  const target = host === 'xs' ? 'native' : isa;
  if (host === 'rv32') findTool(QEMU);
  return {
    target,
    executable: await buildHost(target),
    heap: heap ?? (host === 'xs' ? ROOMY_HEAP : DEVICE_HEAP),
    profiles: profile,
  };
}

/** A program of hosts/xs/programs, as the build bundled it. */
export function builtProgram(name: string): string {
  return readFileSync(packagePath(`dist/xs/programs/${name}.js`), 'utf8');
}

export function invoke(services: Services, [, name, ...args]: Request): unknown {
  if (!Object.hasOwn(services, name)) throw new RangeError(`there is no service "${name}"`);
  return services[name](...(args as never[]));
}

/** XS keeps text in an encoding of its own, which agrees with UTF-8 on ASCII. */
function asciiOf(json: string): Buffer {
  return Buffer.from(
    json.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
    'latin1',
  );
}

/** Node's end of one running program: its requests, and the replies to them. */
export class XsSession {
  readonly #guest: Guest;

  constructor({ target, executable, heap, profiles }: XsMachine, script: string, input: unknown) {
    this.#guest = new Guest(target, executable);
    try {
      this.#guest.write(words(heap.chunkBytes, heap.slots, heap.stackSlots, Number(profiles)));
      this.#guest.writeFrames([Buffer.from(script)]);
      this.#send({ value: input });
    } catch (error) {
      this.close();
      throw error;
    }
  }

  nextRequest(): Request {
    const text = this.#guest.readFrame().toString();
    const binaries = Array.from({ length: countBinaries(text) }, () => new Uint8Array(this.#guest.readFrame()).buffer);
    return decode(text, () => binaries.shift() as ArrayBuffer) as Request;
  }

  answer([kind]: Request, returned: unknown): void {
    if (kind === 'tell') return;
    const fills = kind === 'fill' || kind === 'askToFill';
    const { value, bytes = new Uint8Array(0) } = fills ? (returned as Filling) : { value: returned };
    const filling = fills ? [bytesOf(bytes)] : [];
    if (kind === 'askToFill' || (kind === 'ask' && typeof value === 'number')) {
      this.#guest.write(Buffer.concat([words(NUMBER_REPLY), bytesOf(Float64Array.of(Number(value ?? 0)))]));
      this.#guest.writeFrames(filling);
    } else this.#send({ value }, ...filling);
  }

  /** Throws the error in the program, or here if the program does not wait for an answer. */
  refuse([kind]: Request, thrown: unknown): void {
    if (kind === 'tell') throw thrown;
    this.#send({ error: { ...describeError(thrown), stack: undefined } });
  }

  /** Samples by address. They follow the program's end. */
  readProfile(): Map<number, number> {
    const frame = this.#guest.readFrame();
    return new Map(
      Array.from({ length: frame.length / 8 }, (_, i) => [frame.readUInt32LE(8 * i), frame.readUInt32LE(8 * i + 4)]),
    );
  }

  close(): void {
    this.#guest.close();
  }

  #send(reply: Reply, ...filling: Uint8Array[]): void {
    const binaries: Uint8Array[] = [];
    this.#guest.writeFrames([asciiOf(encode(reply, binaries)), ...binaries, ...filling]);
  }
}
