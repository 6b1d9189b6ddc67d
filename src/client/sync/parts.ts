import type { BreathingEvent, Epoch, Verdict } from '../../protocol/epoch.js';
import {
  decodeRecord,
  isOfNight,
  type NightEndRecord,
  type NightStartRecord,
  type StoredRecord,
} from '../../protocol/records.js';
import type { Overwritten } from './night.js';
import { Timeline, type Run } from './timeline.js';

/** A night as the device saw it. Its start, its end or both may be missing. */
export interface DeviceNight {
  readonly start: NightStartRecord | undefined;
  readonly finals: Map<number, Verdict>;
  end?: NightEndRecord;
}

/** What the device logged of one night in one run. */
export interface Part {
  readonly night: DeviceNight;
  readonly run: Run;
  readonly firstSeq: number;
  lastSeq: number;
  /** The owner split the night here. */
  readonly isCut: boolean;
  /** At least one, in order. */
  readonly epochs: Epoch[];
  readonly events: BreathingEvent[];
}

export interface LogParts {
  readonly parts: readonly Part[];
  readonly timeline: Timeline;
  readonly overwritten: Overwritten[];
  /** The night that is in progress at the last record. */
  readonly open: DeviceNight | undefined;
}

/** Sorts a log's records into parts. Records of unknown types are skipped. `cuts` is as for `assembleNights`. */
export function readParts(records: readonly StoredRecord[], cuts: readonly number[] = []): LogParts {
  const parts: Part[] = [];
  const overwritten: Overwritten[] = [];
  const timeline = new Timeline();
  let night: DeviceNight | undefined;
  let startSeq: number | undefined;
  for (const { seq, bytes } of records) {
    const record = decodeRecord(bytes);
    let part = parts.length > 0 && parts[parts.length - 1].night === night ? parts[parts.length - 1] : undefined;
    switch (record?.type) {
      case 'loss':
        if (record.cause !== 'overwritten') continue;
        overwritten.push({ seq, count: record.count });
        // The lost records may include boots and the night's end.
        timeline.startRun(false);
        night = startSeq = undefined;
        continue;
      case 'boot':
        timeline.startRun(record.hasClock);
        // A part's `firstSeq` identifies it, and must not change when the part before it is deleted.
        startSeq = undefined;
        continue;
      case 'anchor':
        timeline.addAnchor(record);
        continue;
      case 'nightStart':
        [night, startSeq] = [{ start: record, finals: new Map() }, seq];
        continue;
      case 'epoch':
        night ??= { start: undefined, finals: new Map() };
        if (part?.run !== timeline.run || cuts.includes(seq)) {
          const isCut = cuts.includes(seq);
          part = {
            night,
            run: timeline.run,
            firstSeq: isCut ? seq : (startSeq ?? seq),
            lastSeq: seq,
            isCut,
            epochs: [],
            events: [],
          };
          parts.push(part);
          startSeq = undefined;
        }
        part.epochs.push(record.epoch);
        break;
      case 'event':
        part?.events.push(record.event);
        break;
      case 'finalStages':
        record.verdicts.forEach((verdict, i) => night?.finals.set(record.firstEpoch + i, verdict));
        break;
      case 'nightEnd':
        if (night) night.end = record;
        night = startSeq = undefined;
        break;
      default:
        if (!isOfNight(bytes)) continue;
    }
    if (part) part.lastSeq = seq;
  }
  timeline.settle();
  return { parts, timeline, overwritten, open: night };
}
