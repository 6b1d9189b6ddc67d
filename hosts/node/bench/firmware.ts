import { EPOCH_S } from '../../../src/epoch.js';
import { builtInModel } from '../../../src/stagers/built-in.js';
import { DEVICE_HEAP } from '../../xs/heap.js';
import type { Usage } from '../../xs/runtime/native.js';
import { XsChip } from '../xs/firmware-on-xs.js';
import { Owner } from './owner.js';
import { ACCELEROMETER_HZ, ADC_HZ } from './pipeline.js';
import { bytesBudget, count, kibibytes, RAM_BYTES, type Section } from './section.js';

/** Until the windows of every feature are full. */
const WARM_UP_S = 360;
const LARGEST_MODEL = 'crf-radar';

interface FirmwareCost extends Usage {
  readonly instructionsPerEpoch: number;
  readonly kernelInstructionsPerEpoch: number;
}

async function liveThroughNight(chip: XsChip, minutes: number): Promise<FirmwareCost> {
  const scene = { eveningS: 0, rateHz: ADC_HZ, accelerometerHz: ACCELEROMETER_HZ };
  const owner = new Owner({ scene, startFirmware: chip.start });
  await owner.setUp();
  owner.device.advance(WARM_UP_S);
  const before = chip.usage();
  owner.device.advance(60 * minutes);
  const after = chip.usage();

  await owner.usePhone(async (client) => {
    await client.installModel(builtInModel(LARGEST_MODEL) as Uint8Array);
    await client.endNight();
  });
  await owner.sync();
  await owner.upload('9.0.0');
  owner.checkNoFaults();
  const epochs = (60 * minutes) / EPOCH_S;
  return {
    ...chip.usage(),
    instructionsPerEpoch: Math.round((after.instructions - before.instructions) / epochs),
    kernelInstructionsPerEpoch: Math.round((after.kernelInstructions - before.kernelInstructions) / epochs),
  };
}

export const benchFirmware: Section = async ({ minutes }) => {
  const chip = await XsChip.open({ host: 'rv32' });
  const cost = await liveThroughNight(chip, minutes).finally(() => chip.close());
  const heapBytes = DEVICE_HEAP.chunkBytes + 16 * (DEVICE_HEAP.slots + DEVICE_HEAP.stackSlots);
  return {
    title: `The whole firmware under QEMU: ${minutes} simulated minutes at ${ADC_HZ} Hz, then a model, a sync and an update`,
    figures: cost,
    table: [
      ['', 'rv32imafc'],
      ['instructions an epoch, with no phone', count(cost.instructionsPerEpoch)],
      ['of them in kernels', count(cost.kernelInstructionsPerEpoch)],
      ['RAM at its peak', kibibytes(cost.peakRamBytes)],
      ['of it the fixed XS heap and stack', kibibytes(heapBytes)],
      ['of it the C stack', kibibytes(cost.stackBytes)],
      ['live in the XS heap at the end', kibibytes(cost.liveHeapBytes)],
      [`of it slots, of ${count(DEVICE_HEAP.slots)}`, count(cost.liveSlots)],
      ['bytecode and preloaded objects', kibibytes(cost.preloadedBytes)],
    ],
    budgets: [bytesBudget("the whole firmware's RAM", cost.peakRamBytes, RAM_BYTES)],
  };
};
