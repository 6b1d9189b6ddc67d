import type { Sensor } from '../../device/board.js';
import { simulateDays, type DaysOptions } from '../index.js';

/** Gives the frames of an endless source that are due by now. */
class PacedSensor implements Sensor {
  readonly #nowMs: () => number;
  #source: Sensor;
  #startMs: number;
  #frames = 0;

  constructor(source: Sensor, nowMs: () => number) {
    this.#source = source;
    this.#nowMs = nowMs;
    this.#startMs = nowMs();
  }

  get spec(): Sensor['spec'] {
    return this.#source.spec;
  }

  replace(source: Sensor): void {
    [this.#source, this.#startMs, this.#frames] = [source, this.#nowMs(), 0];
  }

  read(into: Float32Array): number {
    const { rateHz, channels } = this.spec;
    const due = Math.floor(((this.#nowMs() - this.#startMs) * rateHz) / 1000) - this.#frames;
    const frames = Math.min(due, Math.floor(into.length / channels));
    if (frames <= 0) return 0;
    this.#frames += frames;
    return this.#source.read(into.subarray(0, frames * channels));
  }

  skipToNow(): void {
    const unseen = new Float32Array(4096);
    while (this.read(unseen) > 0);
  }
}

/** The simulator as a board's sensors. */
export class Bedroom {
  readonly radar: PacedSensor;
  readonly accelerometer: PacedSensor;
  readonly carrierGhz: number;

  constructor(scene: DaysOptions, nowMs: () => number) {
    const { radar, accelerometer } = simulateDays(scene);
    this.radar = new PacedSensor(radar, nowMs);
    this.accelerometer = new PacedSensor(accelerometer, nowMs);
    this.carrierGhz = radar.carrierGhz;
  }

  /** The scene starts now. Its sample rates must be those of the first. */
  setScene(scene: DaysOptions): void {
    const { radar, accelerometer } = simulateDays(scene);
    this.radar.replace(radar);
    this.accelerometer.replace(accelerometer);
  }

  /** Drops what the sensors would have given while the power was off. */
  skipToNow(): void {
    this.radar.skipToNow();
    this.accelerometer.skipToNow();
  }
}
