// The reply to one trace request. It is sent like a history page, and starts with the same two fields.
import { Trace } from '../../asm/interface/trace.js';
import { MalformedError, pack, unpack } from './bytes.js';
import { CRC_BYTES, hasCrc, putCrc } from './crc32.js';

const HEADER = Object.freeze([2, 1, 4, 4, 4, 4]);
/** The checksum covers only the header, since each slot has its own. */
const CRC_AT = 19;
const HEADER_BYTES = CRC_AT + CRC_BYTES;
/** Two pages cover a block of flash. */
export const MOST_PAGE_SLOTS = 9;

export interface TracePageHeader {
  readonly token: number;
  readonly logId: number;
  /** The log's end when the page was made. The epochs of its slots were logged before that. */
  readonly logEndSeq: number;
  /** The number of the page's first slot. It is higher than requested if those slots have been overwritten or lost. */
  readonly fromSlot: number;
  /** One past the device's newest slot. */
  readonly endSlot: number;
}

export interface TracePage extends TracePageHeader {
  readonly slots: readonly Uint8Array[];
}

/** `fill` writes `count` slots. */
export function encodeTracePage(header: TracePageHeader, count: number, fill: (slots: Uint8Array) => void): Uint8Array {
  const page = new Uint8Array(HEADER_BYTES + count * Trace.SlotBytes);
  page.set(pack(HEADER, [page.length, header.token, header.logId, header.logEndSeq, header.fromSlot, header.endSlot]));
  putCrc(page, CRC_AT);
  if (count > 0) fill(page.subarray(HEADER_BYTES));
  return page;
}

export function decodeTracePage(page: Uint8Array): TracePage {
  const [length, token, logId, logEndSeq, fromSlot, endSlot] = unpack(HEADER, page);
  if (!hasCrc(page, CRC_AT) || length > page.length) throw new MalformedError('a page of the trace fails its checksum');
  const slots: Uint8Array[] = [];
  for (let at = HEADER_BYTES; at + Trace.SlotBytes <= length; at += Trace.SlotBytes)
    slots.push(page.slice(at, at + Trace.SlotBytes));
  return { token, logId, logEndSeq, fromSlot, endSlot, slots };
}
