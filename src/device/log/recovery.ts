import { Timing } from '../../../asm/interface/layout.js';
import { EPOCH_S, isAsleep, type Stage } from '../../protocol/epoch.js';
import { decodeRecord, RecordType, type AnchorRecord, type EndCause } from '../../protocol/records.js';
import type { Log } from './log.js';
import { endedWhileOff } from './time-off.js';

/** Even the shortest cut loses the samples that the pipeline held, 42 to 72 s of them. */
const LEAST_OFF_EPOCHS = 2;
/** An empty bed after this long is taken for the morning, when nothing tells how long the power was off. */
const WHOLE_NIGHT_EPOCHS = 480;

export interface OpenNight {
  readonly firstEpoch: number;
  /** Up to its last epoch in the log. */
  readonly loggedEpochs: number;
  readonly wasAsleep: boolean;
  /** Why it is to be ended now, if it is. */
  readonly endCause?: EndCause;
}

export interface Recovery {
  /** The epoch that this run's first sample starts. */
  readonly firstEpoch: number;
  readonly night?: OpenNight;
  /** The open night's last anchor. With no clock, it gives the earliest that the time can be. */
  readonly anchor?: AnchorRecord;
}

interface Tail {
  /** Past all the device time that the log mentions. */
  nextEpoch: number;
  night?: { firstEpoch: number; endEpoch: number; emptyEpochs: number; lastStage: Stage; isEnding: boolean };
  anchor?: AnchorRecord;
  /** No boot has lost the clock since the anchor. */
  isAnchorSound: boolean;
}

function readTail(log: Log): Tail {
  const tail: Tail = { nextEpoch: 0, isAnchorSound: false };
  const reach = (epoch: number): number => (tail.nextEpoch = Math.max(tail.nextEpoch, epoch));
  log.read(log.findLast(RecordType.NightStart) ?? log.firstSeq, (bytes) => {
    if (bytes[0] === RecordType.FinalStages) {
      if (tail.night) tail.night.isEnding = true;
      return;
    }
    const record = decodeRecord(bytes);
    if (record?.type === 'boot') {
      reach(record.firstEpoch);
      tail.isAnchorSound &&= record.hasClock;
    } else if (record?.type === 'anchor') {
      [tail.anchor, tail.isAnchorSound] = [record, true];
    } else if (record?.type === 'nightStart') {
      const { firstEpoch } = record;
      reach(firstEpoch);
      tail.night = { firstEpoch, endEpoch: firstEpoch, emptyEpochs: 0, lastStage: 'wake', isEnding: false };
    } else if (record?.type === 'epoch') {
      const { index, stage } = record.epoch;
      const { night } = tail;
      reach(index + 1);
      if (!night) return;
      night.endEpoch = index + 1;
      if (stage === 'unknown') return;
      night.lastStage = stage;
      night.emptyEpochs = stage === 'absent' ? night.emptyEpochs + 1 : 0;
    } else if (record?.type === 'nightEnd') tail.night = undefined;
  });
  return tail;
}

/** Reads from the log where time goes on after a boot, and what becomes of a night that was open. */
export function recover(log: Log, nowMs: number | undefined): Recovery {
  if (log.endSeq === 0) return { firstEpoch: 0 };
  const { nextEpoch, night, anchor, isAnchorSound } = readTail(log);
  const earliest = nextEpoch + LEAST_OFF_EPOCHS;
  if (!night) return { firstEpoch: earliest };

  const clockEpoch =
    anchor && isAnchorSound && nowMs !== undefined ? (anchor.deviceS + nowMs / 1000 - anchor.unixS) / EPOCH_S : -1;
  // A clock that says less than the log does is wrong, and is treated as none.
  const isMeasured = clockEpoch >= nextEpoch - 1;
  const firstEpoch = isMeasured ? Math.max(nextEpoch + 1, Math.round(clockEpoch)) : earliest;
  const loggedEpochs = night.endEpoch - night.firstEpoch;
  const isOver = isMeasured
    ? endedWhileOff(night.emptyEpochs, firstEpoch - night.endEpoch)
    : night.emptyEpochs > 0 && loggedEpochs >= WHOLE_NIGHT_EPOCHS;
  const fullEpoch = night.firstEpoch + Timing.MaxNightEpochs;
  const isFull = firstEpoch >= fullEpoch;
  const open = { firstEpoch: night.firstEpoch, loggedEpochs, wasAsleep: isAsleep(night.lastStage) };
  if (!night.isEnding && !isOver && !isFull) return { firstEpoch, night: open, anchor };
  const endCause = night.isEnding ? 'over' : 'powerOff';
  return { firstEpoch: Math.min(earliest, fullEpoch), night: { ...open, endCause }, anchor };
}
