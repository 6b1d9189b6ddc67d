import { openRecording, type OpenOptions } from '../formats/open-recording.js';
import type { ScoredNight } from '../../../src/lab/staging/measured-night.js';
import { measureNight, type MeasuredNight } from '../../../src/lab/staging/measured-night.js';

export interface LoadOptions extends OpenOptions {
  readonly carrierGhz?: number;
  readonly onProgress?: (share: number) => void;
  /** Told of what was left out of a recording. */
  readonly onNote?: (note: string) => void;
}

/** Reads each night's files, and runs them through the device's kernels. */
export async function loadNights(nights: readonly ScoredNight[], options: LoadOptions = {}): Promise<MeasuredNight[]> {
  const measured: MeasuredNight[] = [];
  for (const night of nights) {
    options.onProgress?.(measured.length / nights.length);
    const recording = night.path === undefined ? undefined : await openRecording(night.path, options);
    recording?.warnings.forEach(({ text }) => options.onNote?.(text));
    measured.push(await measureNight(night, recording, options.carrierGhz));
  }
  return measured;
}
