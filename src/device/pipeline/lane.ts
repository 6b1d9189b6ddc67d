import { Size } from '../../../asm/interface/layout.js';
import type { SignalSpec } from '../signals.js';
import type { Analyser } from './analyser.js';

/** Carries one signal to its analysers, up to a barrier in time. What lies beyond waits for the other signals. */
export class Lane {
  readonly spec: SignalSpec;
  readonly #analysers: readonly Analyser[];
  readonly #pieceFrames: number;
  /** Samples, or the length of a gap in frames. */
  readonly #waiting: (Float32Array | number)[] = [];
  #received = 0;
  #delivered = 0;
  #barrier = 0;

  constructor(spec: SignalSpec, analysers: readonly Analyser[]) {
    this.spec = spec;
    this.#analysers = analysers.filter((analyser) => analyser.inputs.includes(spec.signal));
    this.#pieceFrames = Math.floor(Size.InputFloats / spec.channels);
  }

  get receivedS(): number {
    return this.#received / this.spec.rateHz;
  }

  /** The frames that are missing up to a time. */
  framesUntil(timeS: number): number {
    return Math.max(0, this.#frameAt(timeS) - this.#received);
  }

  setBarrier(timeS: number): void {
    this.#barrier = this.#frameAt(timeS);
  }

  /** Returns whether the samples wait. The usual piece, small and short of the barrier, goes straight through. */
  add(samples: Float32Array): boolean {
    const { signal, channels } = this.spec;
    const values = samples.length;
    if (values % channels !== 0) throw new RangeError(`${signal}: ${values} values are not whole frames of ${channels}`);
    if (values === 0) return false;
    // `| 0` keeps the count an integer on XS, whose other numbers are doubles in software.
    const frames = (values / channels) | 0;
    const waits = this.#delivered < this.#received || this.#received + frames >= this.#barrier || frames > this.#pieceFrames;
    this.#received += frames;
    if (waits) this.#waiting.push(samples);
    else this.#deliver(samples, frames);
    return waits;
  }

  addGap(frames: number): void {
    if (!Number.isInteger(frames) || frames < 0) {
      throw new RangeError(`${this.spec.signal}: a gap cannot be ${frames} frames long`);
    }
    if (frames > 0) this.#waiting.push(frames);
    this.#received += frames;
  }

  /** Copies what still waits of the caller's buffer, which the caller may then reuse. */
  release(samples: Float32Array): void {
    const last = this.#waiting.length - 1;
    const piece = this.#waiting[last];
    if (typeof piece === 'object' && piece.buffer === samples.buffer) this.#waiting[last] = piece.slice();
  }

  /** Returns whether the signal has reached the barrier. */
  deliverToBarrier(): boolean {
    const barrier = this.#barrier;
    while (this.#delivered < barrier && this.#waiting.length > 0) {
      const samples = this.#nextPiece(Math.min(this.#pieceFrames, barrier - this.#delivered));
      this.#deliver(samples, (samples.length / this.spec.channels) | 0);
    }
    return this.#delivered === barrier;
  }

  #deliver(samples: Float32Array, frames: number): void {
    const analysers = this.#analysers;
    this.#delivered += frames;
    for (let i = 0, count = analysers.length; i < count; i++) analysers[i].take(this.spec.signal, samples);
  }

  #frameAt(timeS: number): number {
    return Math.ceil(timeS * this.spec.rateHz - 1e-6);
  }

  #nextPiece(mostFrames: number): Float32Array {
    const next = this.#waiting[0];
    const channels = this.spec.channels;
    if (typeof next === 'number') {
      if (next > mostFrames) this.#waiting[0] = next - mostFrames;
      else this.#waiting.shift();
      return new Float32Array(Math.min(next, mostFrames) * channels).fill(NaN);
    }
    const most = mostFrames * channels;
    if (next.length <= most) {
      this.#waiting.shift();
      return next;
    }
    this.#waiting[0] = next.subarray(most);
    return next.subarray(0, most);
  }
}
