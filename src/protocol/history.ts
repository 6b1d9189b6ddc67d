// A page is the reply to one history request. It is split into notifications, each starting with its sequence number.
import { MalformedError, pack, unpack } from './bytes.js';
import { CRC_BYTES, hasCrc, putCrc } from './crc32.js';
import { seqAfter, type StoredRecord } from './records.js';

/** The page's length, the request's token, the log's identity, the first record's number and the log's end. */
const HEADER = Object.freeze([2, 1, 4, 4, 4]);
const HEADER_BYTES = 15;
const MAX_PAGE_BYTES = 2048;

export interface PageHeader {
  readonly token: number;
  readonly logId: number;
  readonly fromSeq: number;
  readonly endSeq: number;
}

export interface Page extends PageHeader {
  readonly records: readonly StoredRecord[];
}

/** `fill` adds records, in order from `fromSeq`, for as long as `add` returns true. */
export function encodePage(header: PageHeader, fill: (add: (record: Uint8Array) => boolean) => void): Uint8Array {
  const page = new Uint8Array(MAX_PAGE_BYTES);
  let at = HEADER_BYTES;
  fill((record) => {
    if (at + 1 + record.length + CRC_BYTES > page.length) return false;
    page[at] = record.length;
    page.set(record, at + 1);
    at += 1 + record.length;
    return true;
  });
  page.set(pack(HEADER, [at + CRC_BYTES, header.token, header.logId, header.fromSeq, header.endSeq]));
  putCrc(page, at);
  return page.subarray(0, at + CRC_BYTES);
}

export function decodePage(page: Uint8Array): Page {
  const [length, token, logId, fromSeq, endSeq] = unpack(HEADER, page);
  const end = length - CRC_BYTES;
  if (end < HEADER_BYTES || !hasCrc(page, end)) throw new MalformedError('a page of history fails its checksum');
  const records: StoredRecord[] = [];
  for (let at = HEADER_BYTES, seq = fromSeq; at < end; at += 1 + page[at]) {
    if (page[at] === 0 || at + 1 + page[at] > end) throw new MalformedError('a record does not fit its page of history');
    const record = { seq, bytes: page.slice(at + 1, at + 1 + page[at]) };
    records.push(record);
    seq = seqAfter(record);
  }
  return { token, logId, fromSeq, endSeq, records };
}
