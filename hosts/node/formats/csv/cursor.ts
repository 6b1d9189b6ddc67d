import { fault } from '../../../../src/client/faults.js';
import type { RowCursor } from '../../../../src/client/readers/csv/table.js';
import { decodeText } from '../file-bytes.js';
import { LIMITS } from '../../../../src/client/readers/limits.js';

const enum Byte {
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Minus = 45,
  Slash = 47,
  Zero = 48,
}

/** Such as #N/A or #DIV/0!. Taken for a comment, it would drop its row and move all later samples. */
const SPREADSHEET_ERROR = /^#(?:N\/A|NAME\?|(?:DIV\/0|VALUE|REF|NUM|NULL)!)/;
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * Walks the rows of delimited text, past empty rows and comments. It works on bytes and makes no string for a plain
 * number, which is what lets it read millions of rows in a second.
 */
export class CsvCursor implements RowCursor {
  line = 0;
  filled = 0;
  cells = 0;
  readonly #file: string;
  readonly #chunks: Iterator<Buffer, void>;
  readonly #delimiter: number;
  readonly #starts = new Int32Array(LIMITS.columns);
  readonly #ends = new Int32Array(LIMITS.columns);
  #store = Buffer.alloc(0);
  #bytes = this.#store;
  #position = 0;
  #nextLine: number;
  #isDrained = false;

  /** A space as the delimiter stands for any run of spaces. */
  constructor(file: string, chunks: Iterable<Buffer>, delimiter: string, firstLine = 1) {
    this.#file = file;
    this.#chunks = chunks[Symbol.iterator]();
    this.#delimiter = delimiter.charCodeAt(0);
    this.#nextLine = firstLine;
  }

  next(): boolean {
    do {
      while (!this.#isDrained && this.#bytes.length - this.#position <= LIMITS.lineBytes + 1) this.#refill();
      if (this.#position >= this.#bytes.length) return false;
      this.#split();
    } while (this.filled === 0);
    return true;
  }

  get isUnterminated(): boolean {
    return this.#position > this.#bytes.length;
  }

  close(): void {
    this.#chunks.return?.();
  }

  isEmpty(cell: number): boolean {
    return cell >= this.filled || this.#starts[cell] === this.#ends[cell];
  }

  text(cell: number): string {
    if (this.isEmpty(cell)) return '';
    return decodeText(this.#bytes.subarray(this.#starts[cell], this.#ends[cell])).replaceAll('""', '"').trim();
  }

  texts(): string[] {
    return Array.from({ length: this.filled }, (_, cell) => this.text(cell));
  }

  plainNumber(cell: number, decimalMark: number): number {
    if (cell >= this.filled) return NaN;
    const bytes = this.#bytes;
    const end = this.#ends[cell];
    const isNegative = bytes[this.#starts[cell]] === Byte.Minus;
    const start = this.#starts[cell] + (isNegative ? 1 : 0);
    let digits = 0;
    let markAt = -1;
    for (let i = start; i < end; i++) {
      const digit = bytes[i] - Byte.Zero;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (bytes[i] === decimalMark && markAt < 0) markAt = i;
      else return NaN;
    }
    if (end - start <= (markAt < 0 ? 0 : 1) || end - start >= POWERS_OF_TEN.length) return NaN;
    const size = markAt < 0 ? digits : digits / POWERS_OF_TEN[end - markAt - 1];
    return isNegative ? -size : size;
  }

  #refill(): void {
    const { done, value: chunk } = this.#chunks.next();
    this.#isDrained = done === true;
    if (done) return;
    const rest = this.#bytes.subarray(this.#position);
    const length = rest.length + chunk.length;
    if (this.#store.length < length) this.#store = Buffer.allocUnsafe(2 * length);
    rest.copy(this.#store);
    chunk.copy(this.#store, rest.length);
    this.#bytes = this.#store.subarray(0, length);
    this.#position = 0;
  }

  #split(): void {
    const bytes = this.#bytes;
    const delimiter = this.#delimiter;
    const limit = Math.min(bytes.length, this.#position + LIMITS.lineBytes + 1);
    let i = this.#position;
    let cells = 0;
    this.line = this.#nextLine++;
    this.filled = 0;
    for (; ; i++) {
      while (i < limit && this.#isPadding(bytes[i])) i++;
      const isComment = cells === 0 && this.#startsComment(i);
      const stop = isComment ? Byte.LineFeed : delimiter;
      const isQuoted = i < limit && bytes[i] === Byte.Quote;
      const start = isQuoted ? i + 1 : i;
      if (isQuoted) i = this.#closingQuote(start, limit);
      const quoteEnd = i;
      for (; i < limit; i++) {
        const byte = bytes[i];
        if (byte === stop || byte === Byte.LineFeed || byte === Byte.Return) break;
      }
      if (isComment) break;
      let end = i;
      while (end > start && bytes[end - 1] <= Byte.Space) end--;
      if (isQuoted && end === quoteEnd + 1) end = quoteEnd;
      if (cells === LIMITS.columns) throw fault(this.#file, `over the limit of ${LIMITS.columns} columns`, `line ${this.line}`);
      this.#starts[cells] = start;
      this.#ends[cells++] = end;
      if (end > start) this.filled = cells;
      if (i >= limit || bytes[i] !== delimiter) break;
    }
    if (i - this.#position > LIMITS.lineBytes) {
      throw fault(this.#file, `the line is longer than the limit of ${LIMITS.lineBytes / 1024} KiB`, `line ${this.line}`);
    }
    this.cells = cells;
    this.#position = i + (bytes[i] === Byte.Return && bytes[i + 1] === Byte.LineFeed ? 2 : 1);
  }

  #startsComment(at: number): boolean {
    const bytes = this.#bytes;
    if (bytes[at] === Byte.Hash) return !SPREADSHEET_ERROR.test(bytes.toString('latin1', at, at + 8));
    return bytes[at] === Byte.Slash && bytes[at + 1] === Byte.Slash;
  }

  /** Spaces, and control bytes such as the zeros that a logger leaves when its power fails. */
  #isPadding(byte: number): boolean {
    if (byte > Byte.Space || byte === Byte.LineFeed || byte === Byte.Return) return false;
    return byte !== Byte.Tab || this.#delimiter !== Byte.Tab;
  }

  /** A quote that never closes, as on a cut line, is taken to close at once. */
  #closingQuote(start: number, limit: number): number {
    const bytes = this.#bytes;
    let lineFeeds = 0;
    for (let i = start; i < limit; i++) {
      if (bytes[i] === Byte.LineFeed) lineFeeds++;
      if (bytes[i] !== Byte.Quote) continue;
      if (bytes[i + 1] === Byte.Quote) {
        i++;
        continue;
      }
      if (i + 1 < limit && bytes[i + 1] > Byte.Space && bytes[i + 1] !== this.#delimiter) break;
      this.#nextLine += lineFeeds;
      return i;
    }
    return start;
  }
}
