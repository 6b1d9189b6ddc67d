import { fault, NoSignalError, quoted } from '../../../../src/client/faults.js';
import type { Table } from '../../../../src/client/readers/csv/table.js';
import { decodeText } from '../file-bytes.js';
import { LIMITS } from '../../../../src/client/readers/limits.js';
import { CsvCursor } from './cursor.js';
import { readTextBytes } from './text-bytes.js';

const DELIMITERS = ['\t', ';', '|', ',', ' '];
const SAMPLE_ROWS = 2000;
const MOST_TITLE_LINES = 1000;
const MOST_DATA_ABOVE_HEADER = 20;
const WHITE_BYTES = [...Buffer.from('\t\r\n')];
const STARTS_AS_NUMBER = /^[-+\u2212]?[.,]?\d/;

/** How many of a line's cells are names that the caller is after, or just whether they do for a header; else 0. */
type CountKnown = (labels: readonly string[], above: readonly string[]) => number | boolean;

interface Line {
  readonly text: string;
  /** Where the next line starts. */
  readonly end: number;
}

interface Header {
  readonly labels: readonly string[];
  readonly delimiter: string;
  /** The number of lines above the data. */
  readonly lines: number;
}

function readHeadLines(file: string): Line[] {
  let head = Buffer.alloc(0);
  for (const chunk of readTextBytes(file)) {
    head = Buffer.concat([head, chunk]);
    if (head.length >= LIMITS.headerBytes) break;
  }
  // A board's boot messages leave a few control bytes in a log, and a power cut leaves zeros.
  const controls = head.filter((byte) => byte > 0 && byte < 32 && !WHITE_BYTES.includes(byte)).length;
  if (controls > head.length / 20) throw fault(file, 'it is neither text nor EDF, BDF or WAV');
  const lines: Line[] = [];
  for (const { 0: line, index } of head.toString('latin1', 0, LIMITS.headerBytes).matchAll(/[^\r\n]*(?:\r\n|\r|\n|$)/g)) {
    if (line.length > LIMITS.lineBytes + 2) break;
    const end = index + line.length;
    if (lines.push({ text: decodeText(head.subarray(index, end)).replace(/[\r\n\ufeff]/g, ''), end }) > MOST_TITLE_LINES) break;
  }
  if (lines.length === 0) throw fault(file, `the line is longer than the limit of ${LIMITS.lineBytes / 1024} KiB`, 'line 1');
  return lines;
}

function splitLine(file: string, text: string, delimiter: string): string[] {
  if (!text.trim() || text.split(delimiter === ' ' ? / +/ : delimiter).length > LIMITS.columns) return [];
  const cursor = new CsvCursor(file, [Buffer.from(text).subarray(0, LIMITS.lineBytes)], delimiter);
  return cursor.next() ? cursor.texts() : [];
}

/** Beside another delimiter, commas are decimal marks or part of a name. Spaces part cells only where nothing else does. */
function splitBest(file: string, text: string): { cells: string[]; delimiter: string } {
  const bare = text.trim().replace(/"[^"]*"/g, '');
  const delimiter = DELIMITERS.find((candidate) => bare.includes(candidate)) ?? ',';
  return { cells: splitLine(file, text, delimiter), delimiter };
}

const isData = (cells: readonly string[]): boolean =>
  2 * cells.filter((cell) => STARTS_AS_NUMBER.test(cell)).length >= (cells.length || 1);

function findHeader(file: string, lines: readonly Line[], countKnown: CountKnown): Header {
  let known: { header: Header; count: number; couldBeTitle: boolean } | undefined;
  let lastText: Header | undefined;
  let dataLines = 0;
  for (const [index, { text }] of lines.entries()) {
    // NumPy writes its header as a comment.
    const name = text.replace(/^\s*(?:#|\/\/|%)+/, '');
    const isComment = name !== text;
    const { cells, delimiter } = splitBest(file, name);
    if (cells.length === 0) continue;
    const above = lines.slice(0, index).map((line) => line.text);
    if (!isComment && isData(cells) && !countKnown(cells, above)) {
      if (++dataLines > MOST_DATA_ABOVE_HEADER) break;
      continue;
    }
    const isOneName = delimiter === ' ' && countKnown([name], above);
    const header = { labels: isOneName ? [name.trim()] : cells, delimiter, lines: index + 1 };
    const count = Number(countKnown(header.labels, above));
    const couldBeTitle = isComment || delimiter === ' ' || cells.length === 1;
    if (known?.couldBeTitle && !couldBeTitle && dataLines < 2) known = undefined;
    // A title may hold a signal's name too: the line that names the most wins, and of equals the nearest above the data.
    if (count > 0 && count >= (known ? known.count + Math.sign(dataLines) : 0)) known = { header, count, couldBeTitle };
    if (!isComment && dataLines < 2) lastText = header;
  }
  const header = known?.header ?? lastText;
  if (header) return header;
  const first = lines.findIndex(({ text }) => isData(splitBest(file, text).cells));
  if (first < 0) throw new NoSignalError(`${file}: it holds no rows`);
  const cause = `there is no header above ${quoted(lines[first].text)}; name the columns, as in --columns t_ms,i,q`;
  throw fault(file, cause, `line ${first + 1}`);
}

/** With the names given, the data starts at the first row of numbers that is parted as most are. A boot message is not. */
function findData(file: string, lines: readonly Line[], labels: readonly string[]): Header {
  const rows = lines.map(({ text }, index) => ({ ...splitBest(file, text), index })).filter(({ cells }) => isData(cells));
  if (rows.length === 0) throw new NoSignalError(`${file}: it holds no rows of numbers`);
  const whole = rows.filter(({ cells }) => cells.length === labels.length);
  const { delimiter } = whole[whole.length >> 1] ?? rows[rows.length >> 1];
  const first = rows.find((row) => row.delimiter === delimiter || row.cells.length === 1) ?? rows[0];
  return { labels, delimiter, lines: first.index };
}

function* skipBytes(chunks: Iterable<Buffer>, count: number): Generator<Buffer, void> {
  for (const chunk of chunks) {
    if (count < chunk.length) yield chunk.subarray(Math.max(count, 0));
    count -= chunk.length;
  }
}

/** Finds the header below any titles and comments, and the delimiter. */
export function openTable(file: string, countKnown: CountKnown, columns?: readonly string[]): Table {
  const lines = readHeadLines(file);
  const header = columns ? findData(file, lines, columns) : findHeader(file, lines, countKnown);
  const { labels } = header;
  // In a lone column, a comma can only be a decimal mark.
  const delimiter = labels.length === 1 && !lines[header.lines - 1]?.text.includes(',') ? ';' : header.delimiter;
  const start = lines[header.lines - 1]?.end ?? 0;
  const open: Table['open'] = (onProgress) =>
    new CsvCursor(file, skipBytes(readTextBytes(file, onProgress), start), delimiter, header.lines + 1);

  const sample: string[][] = [];
  const cursor = open();
  try {
    for (let cells = 0; sample.length < SAMPLE_ROWS && cells < 20 * SAMPLE_ROWS && cursor.next(); cells += cursor.filled) {
      sample.push(cursor.texts().map((text) => text.slice(0, 64)));
    }
  } finally {
    cursor.close();
  }
  return { file, labels, delimiter, preamble: lines.slice(0, header.lines).map(({ text }) => text), sample, open };
}
