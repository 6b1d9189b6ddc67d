// Pairs a folder's EDF recordings with their stages: in the file itself, in an EDF+ hypnogram, or in WFDB notes.
import { basename, join, parse } from 'node:path';
import { EPOCH_S, type Stage } from '../../../src/protocol/epoch.js';
import { readEdfAnnotations } from '../formats/edf/annotations.js';
import { readEdfHeader, type EdfHeader } from '../formats/edf/header.js';
import { fault } from '../../../src/client/faults.js';
import { LIMITS } from '../../../src/client/readers/limits.js';
import { parseStageLabel } from '../formats/reference.js';
import { readWfdbNotes } from './wfdb-annotations.js';

/** Start times further apart than this were blanked in one of the files. */
const MOST_OFFSET_S = 43_200;

export interface NightFiles {
  readonly name: string;
  /** The recording: a file or a folder. */
  readonly path: string;
  readonly stages: readonly Stage[];
}

interface Label {
  readonly onsetS: number;
  readonly durationS?: number | null;
  readonly text: string;
}

/** A label without a duration lasts until the next one, and the last for an epoch. An epoch goes by its middle. */
function toStages(file: string, labels: readonly Label[], offsetS = 0): Stage[] {
  const scored = labels.flatMap((label) => {
    const stage = label.text.trim() ? parseStageLabel(label.text) : undefined;
    return stage ? [{ ...label, stage }] : [];
  });
  scored.sort((a, b) => a.onsetS - b.onsetS);
  const stages: Stage[] = [];
  scored.forEach(({ onsetS, durationS, stage }, i) => {
    const endS = durationS ? onsetS + durationS : (scored[i + 1]?.onsetS ?? onsetS + EPOCH_S);
    if (endS > LIMITS.durationS) throw fault(file, `a stage ends at ${endS} s, over the limit of ${LIMITS.durationS} s`);
    const epochAt = (timeS: number): number => Math.max(0, Math.round((timeS + offsetS) / EPOCH_S));
    for (let epoch = epochAt(onsetS); epoch < epochAt(endS); epoch++) stages[epoch] = stage;
  });
  return stages.some((stage) => stage !== 'unknown') ? Array.from(stages, (stage) => stage ?? 'unknown') : [];
}

function readWfdbStages(file: string, header: EdfHeader): Stage[] {
  // Notes such as "2 OA" name events after the stage.
  const notes = readWfdbNotes(file, header.signals[0].rateHz).map((note) => ({ ...note, text: note.text.trim().split(/\s/)[0] }));
  const stages = toStages(file, notes);
  if (stages.length === 0) throw fault(file, 'none of its notes is a sleep stage (W, 1, 2, 3 or R)');
  return stages;
}

function readEdfStages(hypnogram: EdfHeader, recording = hypnogram): Stage[] {
  if (hypnogram.annotationSignals.length === 0) return [];
  const offsetS = hypnogram.startS - recording.startS;
  return toStages(hypnogram.file, readEdfAnnotations(hypnogram), Math.abs(offsetS) <= MOST_OFFSET_S ? offsetS : 0);
}

/** `SC4001E0-PSG` goes with `SC4001EC-Hypnogram`, and `n1` with `n1_stages` rather than `n10` does. */
function likeness(recording: string, hypnogram: string): number {
  const [stem, other] = [parse(recording).name, parse(hypnogram).name];
  let shared = 0;
  while (shared < stem.length && stem[shared] === other[shared]) shared++;
  const splitsNumber = /\d$/.test(stem.slice(0, shared)) && /\d/.test(`${stem[shared] ?? ''}${other[shared] ?? ''}`);
  return splitsNumber ? 0 : shared;
}

function recordingOf(hypnogram: EdfHeader, recordings: readonly EdfHeader[]): EdfHeader {
  const likenesses = recordings.map(({ file }) => likeness(file, hypnogram.file));
  const best = Math.max(1, ...likenesses);
  const matches = recordings.filter((_, i) => likenesses[i] === best);
  if (matches.length !== 1) throw fault(hypnogram.file, 'no single recording beside it has a name that starts like its own');
  return matches[0];
}

export function findEdfNights(folder: string, names: readonly string[]): NightFiles[] {
  const headers = names
    .filter((name) => /^[^.~].*\.(?:edf|bdf|rec)$/i.test(name))
    .map((name) => readEdfHeader(join(folder, name)));
  const recordings = headers.filter(({ signals }) => signals.length > 0);
  const hypnograms = headers.filter((header) => header.signals.length === 0 && readEdfStages(header).length > 0);
  const nights = new Map<string, readonly Stage[]>();
  for (const recording of recordings) {
    const notes = [basename(recording.file), parse(recording.file).name]
      .map((stem) => `${stem}.atr`)
      .find((name) => names.includes(name));
    const stages = notes ? readWfdbStages(join(folder, notes), recording) : readEdfStages(recording);
    if (stages.length > 0) nights.set(recording.file, stages);
  }
  if (nights.size === 0 && hypnograms.length === 1 && recordings.length <= 1) {
    return [{ name: basename(folder), path: folder, stages: readEdfStages(hypnograms[0], recordings[0]) }];
  }
  for (const hypnogram of hypnograms) {
    const recording = recordingOf(hypnogram, recordings);
    nights.set(recording.file, readEdfStages(hypnogram, recording));
  }
  return [...nights].map(([path, stages]) => ({ name: parse(path).name, path, stages }));
}
