import { encodeSignal, SIGNAL_FRAMES, SIGNAL_RATE_HZ } from '../../protocol/messages.js';
import type { SignalSpec } from '../signals.js';

/** Averages span about a breath. */
const SMOOTHING = 1 / (4 * SIGNAL_RATE_HZ);
/** The ratios of movement to noise that count as quality 0 and quality 1. */
const POOR_DB = 6;
const GOOD_DB = 30;
const CLIPPED = 0.995;
/** White noise has 6 times its power in its second difference, and breathing next to none. */
const SECOND_DIFFERENCE_GAIN = 6;

/**
 * The radar's raw signal for placing the device, with a quality figure that follows within seconds; an epoch's comes a
 * minute late. It exists only while a phone watches, and touches 16 frames a second.
 */
export class SignalView {
  readonly #channels: number;
  readonly #stride: number;
  readonly #middle: number;
  readonly #scale: number;
  readonly #send: (packet: Uint8Array) => void;
  /** For I and for Q: the mean, the last value and the one before. */
  #history: number[][] | undefined;
  #samples: number[] = [];
  #position = 0;
  #counter = 0;
  #power = 0;
  #noise = 0;

  constructor({ rateHz, channels, range = [-32768, 32767] }: SignalSpec, send: (packet: Uint8Array) => void) {
    this.#channels = channels;
    this.#stride = rateHz / SIGNAL_RATE_HZ;
    this.#middle = (range[0] + range[1]) / 2;
    this.#scale = 2 / (range[1] - range[0]);
    this.#send = send;
  }

  take(samples: Float32Array): void {
    const frames = samples.length / this.#channels;
    for (; this.#position < frames; this.#position += this.#stride) {
      const at = Math.floor(this.#position) * this.#channels;
      const frame = [samples[at], samples[at + 1]].map((value) =>
        Math.max(-1, Math.min(1, (value - this.#middle) * this.#scale)),
      );
      if (!frame.some(Number.isNaN)) this.#add(frame);
    }
    this.#position -= frames;
  }

  #add(frame: number[]): void {
    this.#history ??= frame.map((value) => [value, value, value]);
    this.#history = this.#history.map(([mean, last, beforeLast], channel) => {
      const value = frame[channel];
      this.#power += (SMOOTHING / 2) * ((value - mean) ** 2 - this.#power);
      this.#noise += (SMOOTHING / 2) * ((value - 2 * last + beforeLast) ** 2 / SECOND_DIFFERENCE_GAIN - this.#noise);
      return [mean + SMOOTHING * (value - mean), value, last];
    });
    if (this.#samples.push(...frame) < 2 * SIGNAL_FRAMES) return;
    const isClipped = this.#samples.some((value) => Math.abs(value) > CLIPPED);
    const ratioDb = this.#noise > 0 ? 10 * Math.log10(this.#power / this.#noise) : 0;
    const quality = isClipped ? 0 : Math.max(0, Math.min(1, (ratioDb - POOR_DB) / (GOOD_DB - POOR_DB)));
    const packet = encodeSignal({ counter: this.#counter++ & 0xff, quality, isClipped, samples: this.#samples });
    this.#samples = [];
    this.#send(packet);
  }
}
