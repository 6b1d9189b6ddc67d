// The files that say how a night was scored.
import { basename, dirname, join } from 'node:path';
import { fault } from '../../../src/files/faults.js';
import { parseStageLabel, type LabelOptions } from '../../../src/files/hypnograms/labels.js';
import { hasColumn } from '../../../src/files/hypnograms/rows.js';
import { stagesOfSpans, type Hypnogram } from '../../../src/files/hypnograms/spans.js';
import { readBidsEvents, readEventTable, type BidsSidecar } from '../../../src/files/hypnograms/event-tables.js';
import { readStageTable, type StageTable } from '../../../src/files/hypnograms/stage-table.js';
import { LIMITS } from '../../../src/files/limits.js';
import type { Table } from '../../../src/files/tables/table.js';
import type { BreathingEvent, Stage } from '../../../src/protocol/epoch.js';
import { CsvCursor } from '../../../src/files/tables/cursor.js';
import { parseJson } from '../../../src/files/tables/json.js';
import { decodeText } from '../../../src/files/tables/text.js';
import { openTable, textFile } from './csv/table.js';
import { namesIn, readBytes } from './file-bytes.js';

const STAGE_TABLE =
  /(?:^|[-_. ])(?:(?:sleep_?)?(?:stages|staging|scoring)|hypno(?:gram)?)(?:[-_ ]\w+)?\.(?:csv|tsv|txt)$|_stage\.txt$/i;
const BIDS_EVENTS = /_events\.tsv$/i;
/** The folders from a BIDS recording up to its set's root: modality, session and subject. */
const BIDS_DEPTH = 3;

/** How a night was scored. */
export interface Reference extends Pick<StageTable, 'eventCounts'> {
  /** One for each epoch from time 0; `unknown` where it was not scored. */
  readonly stages: readonly Stage[];
  /** Null where the folder has no events.csv. */
  readonly events: readonly BreathingEvent[] | null;
}

export const isHypnogramTable = (name: string): boolean => STAGE_TABLE.test(name) || BIDS_EVENTS.test(name);
export const isReferenceFile = (name: string): boolean => /^events\.csv$/i.test(name) || isHypnogramTable(name);

/** A bare list of stages, as NumPy saves one, has no header. */
function openStageTable(file: string): Table {
  const [firstLine] = decodeText(readBytes(file, 0, 256))
    .trim()
    .split(/[\r\n]/);
  const isBareList = !hasColumn([firstLine], 'stage') && firstLine !== '' && parseStageLabel(firstLine) !== undefined;
  if (!isBareList) return openTable(file, (labels) => hasColumn(labels, 'stage'));
  const { chunks, beside } = textFile(file);
  const open: Table['open'] = () => new CsvCursor(file, chunks(), { delimiter: ',' });
  return { file, labels: ['stage'], delimiter: ',', preamble: [], sample: [], form: 'plain', rowsAboveHeader: 0, beside, open };
}

/** BIDS lets a folder above hold the sidecar of all its events files. */
function readSidecar(table: string): BidsSidecar {
  for (let folder = dirname(table), depth = 0; depth <= BIDS_DEPTH; folder = dirname(folder), depth++) {
    const parts = basename(table, '.tsv').split('_');
    const applies = (name: string): boolean =>
      basename(name, '.json')
        .split('_')
        .every((part) => parts.includes(part));
    const name = namesIn(folder).find((one) => one.endsWith('events.json') && applies(one));
    if (!name) continue;
    const text = decodeText(readBytes(join(folder, name), 0, LIMITS.headerBytes));
    return (parseJson(join(folder, name), text.trim()) ?? {}) as BidsSidecar;
  }
  return {};
}

/** It has no spans where a BIDS events file holds no stages. */
export function readHypnogramTable(file: string, options: LabelOptions): Hypnogram {
  if (!BIDS_EVENTS.test(file)) return readStageTable(openStageTable(file), options);
  const table = openTable(file, (labels) => hasColumn(labels, 'time'));
  return readBidsEvents(table, readSidecar(file), options);
}

/** Reads a night's stages.csv and events.csv. Undefined where the folder has no stages.csv. */
export async function readReference(folder: string, options: LabelOptions = {}): Promise<Reference | undefined> {
  const [stages, events] = ['stages.csv', 'events.csv'].map((wanted) =>
    namesIn(folder).find((name) => name.toLowerCase() === wanted),
  );
  if (!stages) return undefined;
  const { spans, clock, eventCounts } = readStageTable(openStageTable(join(folder, stages)), options);
  if (clock !== 'night') throw fault(join(folder, stages), "its times must be seconds from the recording's start");
  const eventTable = events && openTable(join(folder, events), (labels) => hasColumn(labels, 'type'));
  return { stages: stagesOfSpans(spans), eventCounts, events: eventTable ? readEventTable(eventTable) : null };
}
