import { Size } from '../../asm/interface/layout.js';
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

  add(samples: Float32Array): void {
    const frames = samples.length / this.spec.channels;
    if (!Number.isInteger(frames)) {
      throw new RangeError(`${this.spec.signal}: ${samples.length} values are not whole frames of ${this.spec.channels}`);
    }
    if (frames > 0) this.#waiting.push(samples);
    this.#received += frames;
  }

  addGap(frames: number): void {
    if (!Number.isInteger(frames) || frames < 0) throw new RangeError(`${this.spec.signal}: a gap cannot be ${frames} frames long`);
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
  deliverUntil(barrierS: number): boolean {
    const barrier = this.#frameAt(barrierS);
    while (this.#delivered < barrier && this.#waiting.length > 0) {
      const samples = this.#nextPiece(Math.min(this.#pieceFrames, barrier - this.#delivered));
      this.#delivered += samples.length / this.spec.channels;
      for (let i = 0; i < this.#analysers.length; i++) this.#analysers[i].take(this.spec.signal, samples);
    }
    return this.#delivered === barrier;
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
