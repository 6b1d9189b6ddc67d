// Stages a recording that Node streams in, and streams back what the pipeline reports.
import { Size } from '../../../asm/interface/layout.js';
import type { Journal } from '../../../src/device/night/journal.js';
import { Pipeline, type PipelineOptions } from '../../../src/device/pipeline/pipeline.js';
import type { XsHost } from '../runtime/host.js';
import type { Usage } from '../runtime/native.js';

export type StageInput = Pick<PipelineOptions, 'signals' | 'method' | 'model' | 'carrierGhz'>;
export interface StageOutput extends Pick<Pipeline, 'method' | 'findsEvents'> {
  /** Up to the first sample. */
  readonly start: Usage;
}
/** A signal's position in `signals`, and its number of frames: negative for a gap. */
export type Piece = readonly [lane: number, frames: number];

/** Node keeps the rows: on the board they are in flash. */
class RemoteJournal implements Journal {
  count = 0;
  readonly #host: XsHost;

  constructor(host: XsHost) {
    this.#host = host;
  }

  append(row: Uint8Array): void {
    this.#host.tell('appendRow', row);
    this.count++;
  }

  read(offset: number, into: Uint8Array): void {
    this.#host.fill(into, 'readRow', offset);
  }

  clear(): void {
    this.#host.tell('clearRows');
    this.count = 0;
  }
}

export default function stage(host: XsHost, input: StageInput): StageOutput {
  const pipeline = new Pipeline({
    ...input,
    loadKernels: host.loadKernels,
    journal: new RemoteJournal(host),
    listener: {
      onEpoch: (epoch) => host.tell('onEpoch', epoch),
      onEvent: (event) => host.tell('onEvent', event),
      onRevision: (index, verdict) => host.tell('onRevision', index, verdict),
      onNightEnd: (night) => host.tell('onNightEnd', night),
    },
  });
  const samples = new Float32Array(Size.InputFloats);
  const start = host.usage();
  for (;;) {
    host.switchMeter(false);
    const piece = host.fill<Piece | null>(samples, 'nextPiece');
    host.switchMeter(true);
    if (!piece) break;
    const { signal, channels } = input.signals[piece[0]];
    if (piece[1] < 0) pipeline.gap(signal, -piece[1]);
    else pipeline.push(signal, samples.subarray(0, piece[1] * channels));
  }
  pipeline.finish();
  return { method: pipeline.method, findsEvents: pipeline.findsEvents, start };
}
