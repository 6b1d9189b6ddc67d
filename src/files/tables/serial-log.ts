// How serial monitors and sketches dress up their rows: a time stamp before each line, or a label before each value.

/** A time that a program puts before each line. It becomes the table's first column. */
export interface Stamp {
  readonly pattern: RegExp;
  readonly label: string;
  /** The time lies between these characters. Without `opens`, it starts the line. */
  readonly opens?: string;
  readonly closes: string;
  /** The character after which the row starts, if that is not `closes`. */
  readonly rowAfter?: string;
}

/** The column of a computer's stamps. They only say when a line arrived, so a board's own time is used before them. */
export const RECEIVED = 'received';

const STAMPS: readonly Stamp[] = [
  // "23:00:00.000 -> " from the Arduino IDE, and "23:00:00.000 > " from PlatformIO.
  { pattern: /^[\d/. T-]{0,13}\d:\d\d:\d\d(?:[.,:]\d+)? -?> ?/, label: RECEIVED, closes: '>' },
  // "[2025-01-20 23:00:00.000] " from minicom, Tera Term and tio.
  { pattern: /^\[[\d/. T-]{0,13}\d:\d\d:\d\d(?:[.,:]\d+)?\] ?/, label: RECEIVED, opens: '[', closes: ']' },
  // "I (1234) tag: " from ESP-IDF's log, perhaps in colour.
  { pattern: /^(?:\p{Cc}\[[\d;]+m)?[EWIDV] \(\d+\) [^:]{1,24}: ?/u, label: 'uptime_ms', opens: '(', closes: ')', rowAfter: ':' },
];

/** A line that starts as `I:2315`, `i = 2315`, Teleplot's `>i:2315` or JSON's `{"i":2315`. */
const STARTS_WITH_LABEL = /^[\s>{"]*\p{L}[^:=,;\t"]{0,40}"?\s*[:=]\s*\S/u;

/** Boot messages and titles come first, so the later lines show what the rows look like. */
export function laterLines(lines: readonly string[]): string[] {
  const filled = lines.filter((line) => line.trim() && !line.startsWith('#'));
  return filled.slice(filled.length >> 1);
}

const isUsual = (lines: readonly string[], pattern: RegExp): boolean =>
  2 * lines.filter((line) => pattern.test(line)).length > lines.length;

export const findStamp = (lines: readonly string[]): Stamp | undefined => STAMPS.find(({ pattern }) => isUsual(lines, pattern));

export const hasLabelledValues = (lines: readonly string[]): boolean => isUsual(lines, STARTS_WITH_LABEL);

export function isSerialLog(lines: readonly string[]): boolean {
  const later = laterLines(lines).map((line) => line.replaceAll('\xa0', ' '));
  return findStamp(later) !== undefined || hasLabelledValues(later);
}

/** A log that was copied from a window may have no-break spaces, C2 A0 in UTF-8, where the board printed plain ones. */
export function* withPlainSpaces(chunks: Iterable<Uint8Array>): Generator<Uint8Array, void> {
  let isAfterC2 = false;
  for (const chunk of chunks) {
    if (!isAfterC2 && !chunk.includes(0xc2)) {
      yield chunk;
      continue;
    }
    const plain = new Uint8Array(chunk.length + 1);
    let length = 0;
    for (const byte of chunk) {
      if (isAfterC2 && byte !== 0xa0) plain[length++] = 0xc2;
      if (byte !== 0xc2) plain[length++] = isAfterC2 && byte === 0xa0 ? 0x20 : byte;
      isAfterC2 = byte === 0xc2;
    }
    yield plain.subarray(0, length);
  }
}
