import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Isa, Target } from './compile.js';
import { findTool, QEMU } from './tools.js';

const CPUS: Record<Isa, string> = { rv32imafc: 'rv32,d=off', rv32imc: 'rv32,a=off,f=off,d=off' };
// With `-icount shift=0`, the core's counter and timer advance by instructions and not by the wall clock.
const MACHINE = '-M virt -m 72M -bios none -display none -serial none -monitor none -nic none -semihosting -icount shift=0,sleep=off';

export function words(...values: number[]): Uint8Array {
  return new Uint8Array(Uint32Array.from(values).buffer);
}

/** A running executable of ours, native or under QEMU, and the frames of hosts/xs/engine/pipe.h. */
export class Guest {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #chunks: AsyncIterator<Buffer>;
  readonly #ended: Promise<string | undefined>;
  #unread: Buffer = Buffer.alloc(0);

  constructor(target: Target, executable: string) {
    const child = target === 'native' ? spawn(executable) : spawn(findTool(QEMU), [...MACHINE.split(' '), '-cpu', CPUS[target], '-kernel', executable]);
    let errors = '';
    child.stderr.on('data', (text) => (errors += text));
    // A guest that has died is reported by `failure`.
    child.stdin.on('error', () => {});
    this.#child = child;
    this.#chunks = child.stdout[Symbol.asyncIterator]();
    this.#ended = new Promise((resolve) => {
      child.on('error', (error) => resolve(error.message));
      child.on('close', (code, signal) => resolve(code === 0 ? undefined : errors.trim() || `it ended with ${signal ?? `status ${code}`}`));
    });
  }

  write(bytes: Uint8Array): void {
    this.#child.stdin.write(bytes);
  }

  writeFrames(frames: readonly Uint8Array[]): void {
    this.write(Buffer.concat(frames.flatMap((frame) => [words(frame.length), frame])));
  }

  /** Undefined once the guest has ended. */
  async readFrame(): Promise<Buffer | undefined> {
    while (this.#unread.length < 4 || this.#unread.length < 4 + this.#unread.readUInt32LE(0)) {
      const { done, value } = await this.#chunks.next();
      if (done) return undefined;
      this.#unread = this.#unread.length > 0 ? Buffer.concat([this.#unread, value]) : value;
    }
    const frame = this.#unread.subarray(4, 4 + this.#unread.readUInt32LE(0));
    this.#unread = this.#unread.subarray(4 + frame.length);
    return frame;
  }

  /** Waits for the end. Returns its cause, unless all went well. */
  failure(): Promise<string | undefined> {
    this.#child.stdin.end();
    void this.#chunks.return?.();
    return this.#ended;
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }
}
