import { DEVICE_HEAP } from '../../xs/heap.js';
import type { DaysOptions } from '../../../src/simulator/index.js';
import { XsChip } from '../xs/firmware-on-xs.js';
import type { XsHostChoice } from '../xs/session.js';
import { Owner } from './owner.js';
import { bytesBudget, count, kibibytes, type Section } from './section.js';

/** Allows for queued samples and the last epoch, whose sizes vary. Leaking one slot an epoch would add 45 KiB a day. */
export const MOST_GROWTH_BYTES = 512;
/** Longer than on the device, to run faster. The only effect is that more samples are queued in the heap. */
const POLL_S = 10;

export interface Day {
  /** Nights synced to the phone so far. */
  readonly nights: number;
  readonly liveHeapBytes: number;
  readonly liveSlots: number;
  readonly peakRamBytes: number;
}

/** One boot of the whole firmware in the device's fixed heap, synced and measured at the end of each day. */
export async function liveThroughDays(
  host: XsHostChoice['host'],
  days: number,
  scene: DaysOptions & { dayS: number },
): Promise<Day[]> {
  const chip = await XsChip.open({ host, heap: DEVICE_HEAP });
  try {
    const owner = new Owner({ scene, startFirmware: chip.start });
    await owner.setUp();
    // The first reading adds the names of its own fields to the heap.
    chip.usage();
    const found: Day[] = [];
    while (found.length < days) {
      owner.device.advance(scene.dayS, POLL_S);
      const nights = (await owner.sync()).filter((night) => night.isFinished && !night.isVisit).length;
      const { liveHeapBytes, liveSlots, peakRamBytes } = chip.usage();
      found.push({ nights, liveHeapBytes, liveSlots, peakRamBytes });
    }
    owner.checkNoFaults();
    return found;
  } finally {
    chip.close();
  }
}

export const benchHeap: Section = async ({ days, daysHost }) => {
  const found = await liveThroughDays(daysHost, days, { dayS: 24 * 3600, ahi: 15 });
  const sizes = found.map((day) => day.liveHeapBytes);
  const hasRam = daysHost === 'rv32';
  const place = hasRam ? 'XS under QEMU' : 'native XS, whose slots are twice as large';
  return {
    title: `The whole firmware over ${days} simulated days in one boot, on ${place}`,
    figures: { host: daysHost, days: found },
    table: [
      ['day', ...found.map((_, day) => String(day + 1))],
      ['nights synced', ...found.map((day) => count(day.nights))],
      ['live slots', ...found.map((day) => count(day.liveSlots))],
      ['bytes live in the XS heap', ...sizes.map(count)],
      ...(hasRam ? [['RAM at its peak', ...found.map((day) => kibibytes(day.peakRamBytes))]] : []),
    ],
    budgets: [bytesBudget("the XS heap's growth after the first day", Math.max(...sizes) - sizes[0], MOST_GROWTH_BYTES)],
  };
};
