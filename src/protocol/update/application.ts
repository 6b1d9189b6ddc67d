// The start of an ESP-IDF application: its image header, its descriptor, and the label that our firmware puts after that.
import { viewOf } from '../bytes.js';
import { readName } from './bytes.js';
import { Refusal } from './refusal.js';

export const APPLICATION_MAGIC = 0xe9;
export const DESCRIPTOR_MAGIC = 0xabcd5432;
export const LABEL_MAGIC = 'lullwave-app-1';
export const NAME_BYTES = 32;

/** Offsets from the start of the application. */
export const enum At {
  ChipId = 12,
  Descriptor = 32,
  BuildId = 176,
  /** Where the linker puts the section `.rodata_custom_desc`. */
  Label = 288,
  Board = 304,
  Version = 336,
  End = 368,
}

export const CHIP_IDS: Readonly<Record<string, number>> = Object.freeze({
  esp32: 0,
  esp32s2: 2,
  esp32c3: 5,
  esp32s3: 9,
  esp32c6: 13,
});

export interface Application {
  readonly chip: string;
  readonly board?: string;
  readonly version?: string;
}

export function readApplication(head: Uint8Array): Application {
  const view = viewOf(head);
  if (head.length < At.End || head[0] !== APPLICATION_MAGIC || view.getUint32(At.Descriptor, true) !== DESCRIPTOR_MAGIC) {
    throw new Refusal('not-an-image', 'the payload is not an ESP-IDF application');
  }
  const chipId = view.getUint16(At.ChipId, true);
  const chip = Object.keys(CHIP_IDS).find((name) => CHIP_IDS[name] === chipId) ?? `chip ${chipId}`;
  if (readName(head.subarray(At.Label, At.Board)) !== LABEL_MAGIC) return { chip };
  return { chip, board: readName(head.subarray(At.Board, At.Version)), version: readName(head.subarray(At.Version, At.End)) };
}
