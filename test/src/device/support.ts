import { VirtualDevice } from '../../../src/simulator/virtual/device.js';
import { Random } from '../../../src/simulator/random.js';
import { decodeRecord, RecordType } from '../../../src/protocol/records.js';
import { assembleNights } from '../../../src/client/sync/assemble.js';

export const MINUTE_S = 60;
export const HOUR_S = 3600;
/** Monday 5 January 2026, 22:00 UTC. */
export const EVENING_MS = Date.UTC(2026, 0, 5, 22);
export const UTC = { utcOffsetMin: 0, changes: [] };

/** Someone lies still in light sleep from the start, for as long as any test runs. */
export const ASLEEP = { eveningS: 0, nightS: 20 * HOUR_S, stages: 'light', movements: [], bathroomTrips: 0 };
export const EMPTY = { empty: true };

export function seeded(seed) {
  const random = new Random(seed, 'test');
  const next = () => random.between(0, 1);
  return Object.assign(next, {
    below: (limit) => Math.floor(next() * limit),
    fill: (into) => into.forEach((_, i) => (into[i] = 256 * next())),
  });
}

/** With small partitions, which are quicker to make. */
export function newDevice(options = {}) {
  return new VirtualDevice({ startMs: EVENING_MS, scene: ASLEEP, slotBytes: 0x4000, logBytes: 0x20000, ...options });
}

export function reboot(device, offS = 0, options = {}) {
  device.cutPower(options);
  device.advance(offS);
  device.powerOn();
}

export function recordsOf(log, fromSeq = 0) {
  const records = [];
  log.read(fromSeq, (bytes, seq) => void records.push({ seq, bytes: bytes.slice() }));
  return records;
}

export const isLoss = ({ bytes }) => bytes[0] === RecordType.Loss;
export const decodedOf = (device) => recordsOf(device.firmware.log).map(({ bytes }) => decodeRecord(bytes));
export const nightsOf = (device) => assembleNights(recordsOf(device.firmware.log)).nights;

export function epochAt(index, stage = 'light') {
  const probabilities = stage === 'absent' ? null : { wake: 0.1, light: 0.6, deep: 0.2, rem: 0.1 };
  return {
    index,
    stage,
    probabilities,
    reason: null,
    breathingRate: 14.2,
    heartRate: 58.5,
    activity: 0,
    quality: 0.93,
    snoreS: 3,
  };
}

/** Runs `scenario(cut)` for a cut in each of the flash operations that it makes uncut: once clean, then torn. */
export async function atEveryCut(scenario, { tears = 1 } = {}) {
  let operations;
  await scenario((power) => {
    const before = power.operations;
    return () => (operations = power.operations - before);
  }, 'no cut');
  for (let at = 0; at < operations; at++) {
    for (let tear = 0; tear <= tears; tear++) {
      const arm = (power) => {
        power.cutAfter(at, tear > 0 ? seeded(1000 * at + tear) : undefined);
        return () => {
          if (power.isOn) throw new Error(`the cut at operation ${at} never came`);
        };
      };
      await scenario(arm, `cut at operation ${at}, tear ${tear}`);
    }
  }
  return operations;
}
