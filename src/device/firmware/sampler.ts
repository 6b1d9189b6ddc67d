import { Size } from '../../../asm/interface/layout.js';
import type { Board, Sensor } from '../board.js';
import type { Pipeline } from '../pipeline/pipeline.js';

/** A radar that gives nothing for this long has failed, and the time goes on as a gap. */
const RADAR_SILENCE_MS = 3000;
/** A slow sensor is held this far behind at most, by repeating its last frame. */
const SLOW_LAG_S = 1;
/** A sensor this far behind has failed. */
const SILENT_LAG_S = 3;

export type Sink = Pick<Pipeline, 'push' | 'gap'>;

interface Stream {
  readonly sensor: Sensor;
  /** Handed on so far, gaps included. */
  frames: number;
  /** Gaps that stood in for silence, which the sensor may yet report as lost. */
  padded: number;
  isAlive: boolean;
  hasThrown: boolean;
}

function streamOf(sensor: Sensor): Stream {
  return { sensor, frames: 0, padded: 0, isAlive: false, hasThrown: false };
}

/**
 * Feeds the pipeline, on the radar's clock. The accelerometer is kept a little behind the radar, and the microphone behind
 * both: the pipeline holds whatever runs ahead of its slowest signal, and a second of sound would fill the heap.
 */
export class Sampler {
  /** Sees the radar's frames. */
  onRadar: ((samples: Float32Array) => void) | undefined;
  readonly #board: Board;
  readonly #sink: Sink;
  readonly #radar: Stream;
  readonly #others: readonly Stream[];
  readonly #buffer = new Float32Array(Size.InputFloats);
  #heardMs: number;
  #measuredFrames = 0;

  constructor(board: Board, sink: Sink) {
    this.#board = board;
    this.#sink = sink;
    this.#radar = streamOf(board.radar);
    this.#others = [board.accelerometer, board.microphone].filter((sensor) => sensor !== undefined).map(streamOf);
    this.#heardMs = board.clock.uptimeMs();
  }

  /** The radar's time since the boot, gaps included. */
  get elapsedS(): number {
    return this.#radar.frames / this.#radar.sensor.spec.rateHz;
  }

  /** The same without the gaps. */
  get measuredS(): number {
    return this.#measuredFrames / this.#radar.sensor.spec.rateHz;
  }

  isAlive(sensor: Sensor | undefined): boolean {
    return [this.#radar, ...this.#others].some((stream) => stream.sensor === sensor && stream.isAlive);
  }

  drain(uptimeMs: number): void {
    this.#drainRadar(uptimeMs);
    for (let i = 0; i < this.#others.length; i++) this.#follow(this.#others[i], this.#others[i - 1] ?? this.#radar);
  }

  #drainRadar(uptimeMs: number): void {
    const radar = this.#radar;
    const { rateHz, channels } = radar.sensor.spec;
    for (let frames = this.#read(radar); frames !== 0; frames = this.#read(radar)) {
      this.#heardMs = uptimeMs;
      if (frames < 0) {
        this.#lose(radar, -frames, Infinity);
        continue;
      }
      const samples = this.#buffer.subarray(0, frames * channels);
      this.onRadar?.(samples);
      this.#push(radar, samples, frames);
      this.#measuredFrames += frames;
    }
    const silentMs = uptimeMs - this.#heardMs;
    if (silentMs < RADAR_SILENCE_MS) return;
    const frames = Math.floor((silentMs * rateHz) / 1000);
    this.#heardMs += (1000 * frames) / rateHz;
    this.#pad(radar, frames);
  }

  #follow(stream: Stream, leader: Stream): void {
    const { rateHz, channels } = stream.sensor.spec;
    const due = Math.floor((leader.frames * rateHz) / leader.sensor.spec.rateHz);
    let lastFrame: Float32Array | undefined;
    for (let frames = this.#read(stream); frames !== 0; frames = this.#read(stream)) {
      const room = due - stream.frames;
      if (frames < 0) this.#lose(stream, -frames, room);
      else {
        const kept = Math.min(frames, room);
        lastFrame = this.#buffer.slice((frames - 1) * channels, frames * channels);
        this.#push(stream, this.#buffer.subarray(0, kept * channels), kept);
      }
    }
    const lag = due - stream.frames;
    const excess = lag - Math.ceil(SLOW_LAG_S * rateHz);
    if (excess <= 0) return;
    // A sensor that has failed is padded at each turn, so that the one behind it can go on steadily.
    if (lag > SILENT_LAG_S * rateHz || stream.padded > 0) this.#pad(stream, excess);
    else if (lastFrame) this.#repeat(stream, lastFrame, excess);
  }

  /** A crystal's drift is no gap in the signal. */
  #repeat(stream: Stream, frame: Float32Array, count: number): void {
    const buffer = this.#buffer;
    const frames = Math.min(count, Math.floor(buffer.length / frame.length));
    buffer.set(frame);
    for (let filled = frame.length; filled < frames * frame.length; filled *= 2) buffer.copyWithin(filled, 0, filled);
    this.#push(stream, buffer.subarray(0, frames * frame.length), frames);
  }

  #read(stream: Stream): number {
    try {
      const frames = stream.sensor.read(this.#buffer);
      stream.hasThrown = false;
      return frames;
    } catch (error) {
      if (!stream.hasThrown) this.#board.onFault?.(stream.sensor.spec.signal, error);
      stream.hasThrown = true;
      return 0;
    }
  }

  #push(stream: Stream, samples: Float32Array, frames: number): void {
    stream.frames += frames;
    stream.padded = 0;
    stream.isAlive = true;
    this.#sink.push(stream.sensor.spec.signal, samples);
  }

  #lose(stream: Stream, frames: number, most: number): void {
    const counted = Math.min(frames, stream.padded);
    stream.padded -= counted;
    this.#gap(stream, Math.min(frames - counted, most));
  }

  #pad(stream: Stream, frames: number): void {
    stream.padded += frames;
    stream.isAlive = false;
    this.#gap(stream, frames);
  }

  #gap(stream: Stream, frames: number): void {
    stream.frames += frames;
    this.#sink.gap(stream.sensor.spec.signal, frames);
  }
}
