import { fault } from '../faults.js';
import { LIMITS } from '../limits.js';
import { decodeText, type TextFile } from './text.js';
import { Byte, CsvCursor } from './cursor.js';
import { findData, findHeader, isData, splitLine, type Header, type ScoreHeader } from './header.js';
import { LabelledCursor } from './labelled-cursor.js';
import { findStamp, hasLabelledValues, isSerialLog, laterLines, withPlainSpaces, type Stamp } from './serial-log.js';
import type { RowCursor, Table } from './table.js';

const SAMPLE_ROWS = 2000;
const MOST_TITLE_LINES = 1000;
const WHITE_BYTES = [Byte.Tab, Byte.Return, Byte.LineFeed];
/** A label that is rarer than this comes from a message or a garbled line. */
const FEWEST_LABEL_USES = 3;

export interface TableChoices {
  readonly score: ScoreHeader;
  /** The names of the columns, for a file without a header. */
  readonly columns?: readonly string[];
  /** The header of a layout that the caller knows. */
  readonly knownHeader?: (lines: readonly string[], file: string) => Header | undefined;
}

type Layout = Omit<Table, 'file' | 'sample' | 'beside'>;

/** The first lines, and for each the byte at which the next starts. */
function readHead({ file, chunks }: TextFile): { lines: string[]; ends: number[] } {
  let head = new Uint8Array(LIMITS.headerBytes);
  let length = 0;
  for (const chunk of chunks()) {
    head.set(chunk.subarray(0, head.length - length), length);
    if ((length += chunk.length) >= head.length) break;
  }
  head = head.subarray(0, length);
  // A board's boot messages leave a few control bytes in a log, and a power cut leaves zeros.
  const controls = head.filter((byte) => byte > 0 && byte < Byte.Space && byte !== Byte.Escape && !WHITE_BYTES.includes(byte));
  if (controls.length > head.length / 20) throw fault(file, 'it is neither text nor EDF, BDF or WAV');
  const lines: string[] = [];
  const ends: number[] = [];
  for (let start = 0; start <= head.length && lines.length <= MOST_TITLE_LINES;) {
    let end = start;
    while (end < head.length && head[end] !== Byte.LineFeed && head[end] !== Byte.Return) end++;
    if (end - start > LIMITS.lineBytes) break;
    lines.push(decodeText(head.subarray(start, end)).replaceAll('\ufeff', ''));
    ends.push((start = end + (head[end] === Byte.Return && head[end + 1] === Byte.LineFeed ? 2 : 1)));
  }
  if (lines.length === 0) throw fault(file, `the line is longer than the limit of ${LIMITS.lineBytes / 1024} KiB`, 'line 1');
  return { lines, ends };
}

function* skipBytes(chunks: Iterable<Uint8Array>, count: number): Generator<Uint8Array, void> {
  for (const chunk of chunks) {
    if (count < chunk.length) yield chunk.subarray(Math.max(count, 0));
    count -= chunk.length;
  }
}

function readSample(cursor: RowCursor): string[][] {
  const sample: string[][] = [];
  try {
    for (let cells = 0; sample.length < SAMPLE_ROWS && cells < 40 * SAMPLE_ROWS && cursor.next(); cells += cursor.filled) {
      sample.push(cursor.texts().map((text) => text.slice(0, 64)));
    }
  } finally {
    cursor.close();
  }
  return sample;
}

function labelledLayout(
  { file, chunks }: TextFile,
  lines: string[],
  stamp?: Stamp,
  columns?: readonly string[],
): Layout | undefined {
  const learner = new LabelledCursor(file, chunks(), { stamp });
  const sample = readSample(learner).map((cells) => cells.slice(stamp ? 1 : 0));
  const uses = (cell: number): number => sample.filter((cells) => cells[cell]).length;
  const labels = learner.labels.filter((_, cell) => uses(cell) >= Math.max(FEWEST_LABEL_USES, sample.length / 200));
  if (labels.length === 0) return undefined;
  const isOneALine = sample.filter((cells) => cells.filter(Boolean).length === 1).length > 0.9 * sample.length;
  return {
    labels: columns?.length === labels.length ? columns : labels,
    delimiter: ',',
    preamble: lines.filter((line) => line.startsWith('#')),
    form: 'labelled',
    rowsAboveHeader: 0,
    open: (onProgress) => new LabelledCursor(file, chunks(onProgress), { stamp, labels, isOneALine }),
  };
}

function delimitedLayout(
  { file, chunks }: TextFile,
  lines: string[],
  ends: number[],
  choices: TableChoices,
  stamp?: Stamp,
): Layout {
  const { score, columns, knownHeader } = choices;
  const known = columns ? findData(file, lines, columns) : knownHeader?.(lines, file);
  const header = known ?? findHeader(file, lines, score);
  const { labels } = header;
  // In a lone column, a comma can only be a decimal mark.
  const delimiter = labels.length === 1 && !lines[header.lines - 1]?.includes(',') ? ';' : header.delimiter;
  const preamble = lines.slice(0, header.lines);
  const isRow = ({ cells }: { cells: string[] }): boolean => cells.length === labels.length && isData(cells);
  const start = ends[header.lines - 1] ?? 0;
  return {
    labels,
    delimiter,
    preamble,
    form: stamp ? 'stamped' : 'plain',
    rowsAboveHeader: known ? 0 : preamble.slice(0, -1).map(splitLine).filter(isRow).length,
    open: (onProgress) => new CsvCursor(file, skipBytes(chunks(onProgress), start), { delimiter, stamp }, header.lines + 1),
  };
}

/** Finds out how a text file writes its rows, and what its columns are called. */
export function findTable(written: TextFile, choices: TableChoices): Table {
  const writtenHead = readHead(written);
  const isLog = isSerialLog(writtenHead.lines);
  const text: TextFile = isLog ? { ...written, chunks: (onProgress) => withPlainSpaces(written.chunks(onProgress)) } : written;
  const head = isLog ? readHead(text) : writtenHead;
  const stamp = findStamp(laterLines(head.lines));
  const lines = stamp ? head.lines.map((line) => line.replace(stamp.pattern, '').replace(/\p{Cc}\[0m$/u, '')) : head.lines;
  const labelled = hasLabelledValues(laterLines(lines)) ? labelledLayout(text, lines, stamp, choices.columns) : undefined;
  const layout = labelled ?? delimitedLayout(text, lines, head.ends, choices, stamp);
  const sample = readSample(layout.open());
  // The user's names may include one for the stamp.
  const namesStamp = choices.columns && !labelled && sample[sample.length >> 1]?.length === layout.labels.length;
  const labels = stamp && !namesStamp ? [stamp.label, ...layout.labels] : layout.labels;
  return { ...layout, file: text.file, beside: text.beside, labels, sample };
}
