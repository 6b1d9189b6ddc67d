// What the other stagers and the optional sensors cost.
import { METHODS } from '../../../src/protocol/epoch.js';
import type { SceneOptions } from '../../../src/simulator/options.js';
import { measureCost, MOST_INSTRUCTIONS, radarNight, type StagingCost } from './pipeline.js';
import {
  bytesBudget,
  count,
  forEachOf,
  instructionsBudget,
  kibibytes,
  MOST_SOUND_MINUTES,
  RAM_BYTES,
  type Section,
} from './section.js';

const FLOW_HZ = 25;
const MOST_SOUND_INSTRUCTIONS = 70e6;

function tableOf(costs: Readonly<Record<string, StagingCost>>): string[][] {
  const rows = Object.entries(costs).map(([name, { instructions, kernelInstructions, peakRamBytes }]) => [
    name,
    ...[kernelInstructions, instructions - kernelInstructions, instructions].map(count),
    kibibytes(peakRamBytes),
  ]);
  return [['', 'kernels', 'XS', 'in all', 'RAM'], ...rows];
}

export const benchMethods: Section = async ({ minutes }) => {
  const figures = await forEachOf(METHODS, (method) => measureCost(radarNight(60 * minutes), 'rv32imafc', method));
  const most = Math.max(...Object.values(figures).map((cost) => cost.instructions));
  return {
    title: `Instructions an epoch by each method: ${minutes} simulated minutes of radar and an accelerometer, on rv32imafc`,
    figures,
    table: tableOf(figures),
    budgets: [instructionsBudget('instructions an epoch by the dearest method', most, MOST_INSTRUCTIONS)],
  };
};

const SENSORS = {
  'radar and accelerometer': {},
  'with airflow': { flowHz: FLOW_HZ },
  'with sound': { microphone: true },
} satisfies Record<string, SceneOptions>;

export const benchSensors: Section = async (options) => {
  const minutes = Math.min(options.minutes, MOST_SOUND_MINUTES);
  const names = Object.keys(SENSORS) as (keyof typeof SENSORS)[];
  const figures = await forEachOf(names, (name) => measureCost(radarNight(60 * minutes, SENSORS[name]), 'rv32imafc'));
  const most = Math.max(...Object.values(figures).map((cost) => cost.peakRamBytes));
  return {
    title: `Instructions an epoch with the optional sensors and their modules: ${minutes} simulated minutes, on rv32imafc`,
    figures,
    table: tableOf(figures),
    budgets: [
      instructionsBudget('instructions an epoch with sound', figures['with sound'].instructions, MOST_SOUND_INSTRUCTIONS),
      bytesBudget('RAM with an optional sensor', most, RAM_BYTES),
    ],
  };
};
