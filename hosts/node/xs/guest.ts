import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { closeSync, fstatSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Isa, Target } from './compile.js';
import { findTool, MKFIFO, QEMU } from './tools.js';

const CPUS: Record<Isa, string> = { rv32imafc: 'rv32,d=off', rv32imc: 'rv32,a=off,f=off,d=off' };
// With `-icount shift=0`, the core's counter and timer advance by instructions and not by the wall clock.
const MACHINE =
  '-M virt -m 72M -bios none -display none -serial none -monitor none -nic none -semihosting -icount shift=0,sleep=off';
const READ_BYTES = 1 << 16;

/** XS or the emulated core stopped, as when the heap is full. A program's own exceptions are rethrown unwrapped. */
export class XsFailure extends Error {
  override readonly name = 'XsFailure';
}

export function words(...values: number[]): Uint8Array {
  return new Uint8Array(Uint32Array.from(values).buffer);
}

/** Makes a named pipe, because reads must block and Node's own pipes to a child do not. */
function openPipe(path: string): { read: number; write: number } {
  execFileSync(findTool(MKFIFO), [path]);
  // Opening one end waits for the other, unless both are open already.
  const both = openSync(path, 'r+');
  const ends = { read: openSync(path, 'r'), write: openSync(path, 'w') };
  closeSync(both);
  return ends;
}

/**
 * A running executable of ours, native or under QEMU, and the frames of hosts/xs/engine/pipe.h. Reading blocks, so
 * that code on XS can stand in for code that Node calls synchronously.
 */
export class Guest {
  readonly #child: ChildProcess;
  readonly #input: number;
  readonly #output: number;
  readonly #errors: number;
  readonly #chunk = Buffer.alloc(READ_BYTES);
  #unread = Buffer.alloc(0);
  #isClosed = false;

  constructor(target: Target, executable: string) {
    const [command, ...args] =
      target === 'native' ? [executable] : [findTool(QEMU), ...MACHINE.split(' '), '-cpu', CPUS[target], '-kernel', executable];
    const folder = mkdtempSync(join(tmpdir(), 'lullwave-'));
    try {
      const [input, output] = ['input', 'output'].map((name) => openPipe(join(folder, name)));
      [this.#input, this.#output, this.#errors] = [input.write, output.read, openSync(join(folder, 'errors'), 'w+')];
      this.#child = spawn(command, args, { stdio: [input.read, output.write, this.#errors] });
      [input.read, output.write].forEach((end) => closeSync(end));
    } finally {
      rmSync(folder, { recursive: true });
    }
    // A failed start is detected when the output ends. An idle guest exits with this process.
    this.#child.on('error', () => {}).unref();
  }

  write(bytes: Uint8Array): void {
    if (this.#isClosed) throw new XsFailure('XS has been stopped');
    try {
      for (let done = 0; done < bytes.length;) done += writeSync(this.#input, bytes, done);
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'EPIPE' ? this.#failure() : error;
    }
  }

  writeFrames(frames: readonly Uint8Array[]): void {
    this.write(Buffer.concat(frames.flatMap((frame) => [words(frame.length), frame])));
  }

  /** Throws if the guest ends first. */
  readFrame(): Buffer {
    while (this.#unread.length < 4 || this.#unread.length < 4 + this.#unread.readUInt32LE(0)) {
      const count = readSync(this.#output, this.#chunk);
      if (count === 0) throw this.#failure();
      this.#unread = Buffer.concat([this.#unread, this.#chunk.subarray(0, count)]);
    }
    const frame = this.#unread.subarray(4, 4 + this.#unread.readUInt32LE(0));
    this.#unread = this.#unread.subarray(4 + frame.length);
    return frame;
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#child.kill('SIGKILL');
    [this.#input, this.#output, this.#errors].forEach((file) => closeSync(file));
  }

  #failure(): XsFailure {
    const said = Buffer.alloc(fstatSync(this.#errors).size);
    readSync(this.#errors, said, 0, said.length, 0);
    return new XsFailure(`XS stopped: ${said.toString().trim() || 'it ended before its program did'}`);
  }
}
