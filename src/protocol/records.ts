// The records of the log, which reach the phone unchanged: a type, then its fields. docs/storage.md has the layouts.
import { EVENT_CAUSES, EVENT_TYPES, METHODS, type BreathingEvent, type Epoch, type Method, type Verdict } from './epoch.js';
import { getUnsigned, MalformedError, pack, putInteger, unpack } from './bytes.js';
import { decodeEpoch, encodeEpoch, packVerdict, unpackVerdict } from './epoch-codec.js';

export const enum RecordType {
  Loss = 0,
  Boot = 1,
  Anchor = 2,
  NightStart = 3,
  Epoch = 4,
  Event = 5,
  FinalStages = 6,
  NightEnd = 7,
}

export const MAX_RECORD_BYTES = 250;
/** Types from this number up are reserved for records about the device. */
const FIRST_DEVICE_TYPE = 128;

/** Whether a record, even of an unknown type, holds health data. The others date all nights, so deleting a night keeps them. */
export function isOfNight(record: Uint8Array): boolean {
  return record[0] >= RecordType.NightStart && record[0] < FIRST_DEVICE_TYPE;
}

// Only ever append to these lists.
const LOSS_CAUSES = Object.freeze(['unreadable', 'overwritten'] as const);
const END_CAUSES = Object.freeze(['over', 'asked', 'powerOff'] as const);

/** `powerOff`: the night was open at a boot, and was judged to have ended while the device was off. */
export type EndCause = (typeof END_CAUSES)[number];

/** Replaces `count` missing records. `unreadable` usually means one write that a power cut interrupted. */
export interface LossRecord {
  readonly type: 'loss';
  readonly count: number;
  readonly cause: (typeof LOSS_CAUSES)[number];
}

/** Starts a run. Until the next boot, device time (30 s for each epoch index) advances with real time. */
export interface BootRecord {
  readonly type: 'boot';
  readonly firstEpoch: number;
  /** The clock ran on while the device was off. */
  readonly hasClock: boolean;
}

/** Maps device time to Unix time, for the run that contains this record. */
export interface AnchorRecord {
  readonly type: 'anchor';
  readonly deviceS: number;
  readonly unixS: number;
  readonly utcOffsetMin: number;
  /** A phone set the clock, which moved by `stepS`. */
  readonly isSet: boolean;
  readonly stepS: number;
}

export interface NightStartRecord {
  readonly type: 'nightStart';
  readonly firstEpoch: number;
  readonly method: Method;
  readonly isSimulated: boolean;
  readonly findsEvents: boolean;
}

export interface FinalStagesRecord {
  readonly type: 'finalStages';
  readonly firstEpoch: number;
  readonly verdicts: readonly Verdict[];
}

export interface NightEndRecord {
  readonly type: 'nightEnd';
  readonly firstEpoch: number;
  readonly epochCount: number;
  readonly method: Method;
  readonly isVisit: boolean;
  readonly cause: EndCause;
}

export type LogRecord =
  | LossRecord
  | BootRecord
  | AnchorRecord
  | NightStartRecord
  | { readonly type: 'epoch'; readonly epoch: Epoch }
  | { readonly type: 'event'; readonly event: BreathingEvent }
  | FinalStagesRecord
  | NightEndRecord;

/** A record as the log and the phone keep it. */
export interface StoredRecord {
  readonly seq: number;
  readonly bytes: Uint8Array;
}

const LOSS = Object.freeze([1, 4, 1]);
const BOOT = Object.freeze([1, 4, 1]);
const ANCHOR = Object.freeze([1, 4, 4, -2, 1, -4]);
const NIGHT_START = Object.freeze([1, 4, 1, 1]);
const EVENT = Object.freeze([1, 4, 2, 1]);
const FINAL_STAGES = Object.freeze([1, 4]);
const NIGHT_END = Object.freeze([1, 4, 2, 1, 1, 1]);

/** Takes verdicts from `packVerdict`, which need a tenth of the XS heap that objects would. */
export function encodeFinalStages(firstEpoch: number, verdicts: readonly number[]): Uint8Array {
  const words = new Uint8Array(4 * verdicts.length);
  verdicts.forEach((verdict, i) => putInteger(words, 4 * i, 4, verdict));
  return pack(FINAL_STAGES, [RecordType.FinalStages, firstEpoch], words);
}

export function encodeRecord(record: LogRecord): Uint8Array {
  switch (record.type) {
    case 'loss':
      return pack(LOSS, [RecordType.Loss, record.count, LOSS_CAUSES.indexOf(record.cause)]);
    case 'boot':
      return pack(BOOT, [RecordType.Boot, record.firstEpoch, +record.hasClock]);
    case 'anchor':
      return pack(ANCHOR, [RecordType.Anchor, record.deviceS, record.unixS, record.utcOffsetMin, +record.isSet, record.stepS]);
    case 'nightStart': {
      const flags = +record.isSimulated | (+record.findsEvents << 1);
      return pack(NIGHT_START, [RecordType.NightStart, record.firstEpoch, METHODS.indexOf(record.method), flags]);
    }
    case 'epoch':
      return pack([1], [RecordType.Epoch], encodeEpoch(record.epoch));
    case 'event': {
      const { type, cause, startS, durationS } = record.event;
      const kind = EVENT_TYPES.indexOf(type) | (EVENT_CAUSES.indexOf(cause) << 5);
      return pack(EVENT, [RecordType.Event, Math.max(0, Math.round(startS)), Math.min(0xffff, Math.round(durationS)), kind]);
    }
    case 'finalStages':
      return encodeFinalStages(record.firstEpoch, record.verdicts.map(packVerdict));
    case 'nightEnd': {
      const { firstEpoch, epochCount, method, isVisit, cause } = record;
      return pack(NIGHT_END, [
        RecordType.NightEnd,
        firstEpoch,
        epochCount,
        METHODS.indexOf(method),
        +isVisit,
        END_CAUSES.indexOf(cause),
      ]);
    }
  }
}

function decodeKnown(bytes: Uint8Array): LogRecord | undefined {
  switch (bytes[0]) {
    case RecordType.Loss: {
      const [, count, cause] = unpack(LOSS, bytes);
      return { type: 'loss', count, cause: LOSS_CAUSES[cause] ?? 'unreadable' };
    }
    case RecordType.Boot: {
      const [, firstEpoch, flags] = unpack(BOOT, bytes);
      return { type: 'boot', firstEpoch, hasClock: !!(flags & 1) };
    }
    case RecordType.Anchor: {
      const [, deviceS, unixS, utcOffsetMin, flags, stepS] = unpack(ANCHOR, bytes);
      return { type: 'anchor', deviceS, unixS, utcOffsetMin, isSet: !!(flags & 1), stepS };
    }
    case RecordType.NightStart: {
      const [, firstEpoch, method, flags] = unpack(NIGHT_START, bytes);
      return {
        type: 'nightStart',
        firstEpoch,
        method: METHODS[method] ?? 'rules',
        isSimulated: !!(flags & 1),
        findsEvents: !!(flags & 2),
      };
    }
    case RecordType.Epoch:
      return { type: 'epoch', epoch: decodeEpoch(bytes, 1) };
    case RecordType.Event: {
      const [, startS, durationS, kind] = unpack(EVENT, bytes);
      const type = EVENT_TYPES[kind & 31];
      return type && { type: 'event', event: { type, cause: EVENT_CAUSES[kind >> 5] ?? 'unknown', startS, durationS } };
    }
    case RecordType.FinalStages: {
      const [, firstEpoch] = unpack(FINAL_STAGES, bytes);
      const verdicts = Array.from({ length: (bytes.length - 5) >> 2 }, (_, i) => unpackVerdict(getUnsigned(bytes, 5 + 4 * i, 4)));
      return { type: 'finalStages', firstEpoch, verdicts };
    }
    case RecordType.NightEnd: {
      const [, firstEpoch, epochCount, method, flags, cause] = unpack(NIGHT_END, bytes);
      const isVisit = !!(flags & 1);
      return {
        type: 'nightEnd',
        firstEpoch,
        epochCount,
        method: METHODS[method] ?? 'rules',
        isVisit,
        cause: END_CAUSES[cause] ?? 'over',
      };
    }
  }
  return undefined;
}

/** Undefined for a record that this version cannot read. Keep its bytes: a later version may. */
export function decodeRecord(bytes: Uint8Array): LogRecord | undefined {
  try {
    return decodeKnown(bytes);
  } catch (error) {
    if (error instanceof MalformedError) return undefined;
    throw error;
  }
}

/** The sequence number that follows a record. */
export function seqAfter({ seq, bytes }: StoredRecord): number {
  return seq + (bytes[0] === RecordType.Loss ? Math.max(1, getUnsigned(bytes, 1, 4)) : 1);
}
