// The longest that the firmware goes without taking samples, at the moments when it has the most to do.
import { Firmware } from '../../../src/device/firmware/firmware.js';
import { EPOCH_S } from '../../../src/protocol/epoch.js';
import type { Usage } from '../../xs/runtime/native.js';
import { ISAS, type Isa } from '../xs/compile.js';
import { XsChip } from '../xs/firmware-on-xs.js';
import { largestModel, Owner } from './owner.js';
import { ACCELEROMETER_HZ } from './pipeline.js';
import { count, forEachOf, instructionsBudget, type Section } from './section.js';

export const MOST_STEP_INSTRUCTIONS = 25e6;
/** One second of the ESP32-C6's core, at an instruction a cycle. */
const MOST_STEP_WITHOUT_FPU = 160e6;
const NIGHT_HOURS = 9;

export interface StepCosts {
  /** The longest step of each phase. */
  readonly steps: Readonly<Record<string, number>>;
  /** All the slices of the final pass together. */
  readonly finalPassInstructions: number;
  readonly usage: Usage;
}

/** The night runs on V8, which is far quicker. The chip then boots from the flash that it left. */
export async function measureSteps(isa: Isa, hours = NIGHT_HOURS): Promise<StepCosts> {
  const chip = await XsChip.open({ host: 'rv32', isa });
  let isOnChip = false;
  const owner = new Owner({
    scene: { eveningS: 0, nightS: 3600 * (hours + 2), ahi: 30, bathroomTrips: 0, accelerometerHz: ACCELEROMETER_HZ },
    startFirmware: (board) => (isOnChip ? chip.start(board) : new Firmware(board)),
  });
  const { device } = owner;
  const steps: Record<string, number> = {};
  const phase = async (name: string, act: () => unknown): Promise<number> => {
    const before = Object.keys(steps).length > 0 ? chip.usage().instructions : 0;
    await act();
    const { instructions, recentStepInstructions } = chip.usage();
    steps[name] = recentStepInstructions;
    return instructions - before;
  };
  try {
    await owner.setUp();
    await owner.usePhone((client) => client.installModel(largestModel()));
    device.advance(3600 * hours, EPOCH_S);
    device.cutPower({ keepsClock: true });
    isOnChip = true;
    await phase('a boot that takes the night up again', () => device.powerOn());
    await phase('sampling and closing epochs', () => device.advance(5 * EPOCH_S));
    await phase('installing a model', () => owner.usePhone((client) => client.installModel(largestModel())));
    const finalPassInstructions = await phase('the final pass', () => owner.usePhone((client) => client.endNight()));
    await phase('a sync', () => owner.sync());
    await phase('an update', () => owner.upload('9.0.0'));
    owner.checkNoFaults();
    return { steps, finalPassInstructions, usage: chip.usage() };
  } finally {
    chip.close();
  }
}

export const benchSteps: Section = async () => {
  const figures = await forEachOf(ISAS, (isa) => measureSteps(isa));
  const row = (name: string, cell: (costs: StepCosts) => number): string[] => [
    name,
    ...ISAS.map((isa) => count(cell(figures[isa]))),
  ];
  const longest = (isa: Isa): number => figures[isa].usage.longestStepInstructions;
  return {
    title: `Instructions in the longest step of the whole firmware under QEMU, after ${NIGHT_HOURS} simulated hours with an AHI of 30`,
    figures,
    table: [
      ['', ...ISAS],
      ...Object.keys(figures.rv32imafc.steps).map((name) => row(name, ({ steps }) => steps[name])),
      row('all slices of the final pass together', (costs) => costs.finalPassInstructions),
    ],
    budgets: [
      instructionsBudget('the longest step', longest('rv32imafc'), MOST_STEP_INSTRUCTIONS),
      instructionsBudget('the longest step with no FPU', longest('rv32imc'), MOST_STEP_WITHOUT_FPU),
    ],
  };
};
