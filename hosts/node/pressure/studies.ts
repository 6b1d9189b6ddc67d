// The two ways to look at the controller, each as a table and the nights behind it.
import { basename } from 'node:path';
import { EPOCH_S, isAsleep, type BreathingEvent, type Stage } from '../../../src/epoch.js';
import { summarise } from '../../../src/night/summary.js';
import type { PressureSettings } from '../../../src/pressure/settings.js';
import { measured, type Series } from '../charts/geometry.js';
import { isResmedNight, readMachineEpochs } from '../event-agreement/resmed.js';
import { fixed, type Cell } from '../report/table.js';
import { openRecording } from '../formats/open-recording.js';
import type { OpenOptions } from '../formats/track.js';
import { runClosedLoop, type ClosedLoopOptions, type ClosedLoopResult } from './closed-loop.js';
import { replay } from './replay.js';
import type { TherapyEpoch, TherapyResult } from './therapy.js';

/** Low, near the controller's mean, and high. */
const FIXED_PRESSURES = [5, 9, 14];

export interface PlottedNight {
  readonly title: string;
  readonly startTime?: string;
  /** cmH2O in each epoch, by name. The target comes first. */
  readonly pressures: Readonly<Record<string, Series>>;
  readonly stages: Readonly<Record<string, readonly Stage[]>>;
  readonly events: Readonly<Record<string, readonly BreathingEvent[]>>;
}

export interface Study {
  readonly title: string;
  readonly simulated: boolean;
  readonly table: readonly (readonly Cell[])[];
  readonly nights: readonly PlottedNight[];
}

/** Means over the nights, and extremes over all their frames. */
export interface Outcome {
  readonly name: string;
  readonly runs: readonly ClosedLoopResult[];
  readonly ahi: number;
  readonly arousalsPerHour: number;
  readonly meanPressure: number;
  readonly awakePressure: number;
}

function mean(values: Series): number {
  const known = measured(values);
  return known.reduce((sum, value) => sum + value, 0) / known.length;
}

function seriesOf({ epochs }: TherapyResult, key: keyof TherapyEpoch): Series {
  return epochs.map((epoch) => epoch[key]);
}

const LIMIT_HEADER = ['range', 'fastest rise, fall a minute'];

function limitCells(runs: readonly TherapyResult[]): Cell[] {
  const most = (key: 'highest' | 'fastestRisePerMin' | 'fastestFallPerMin'): string =>
    fixed(Math.max(...runs.map((run) => run[key])));
  const lowest = fixed(Math.min(...runs.map((run) => run.lowest)));
  return [`${lowest} to ${most('highest')}`, `${most('fastestRisePerMin')}, ${most('fastestFallPerMin')}`];
}

function outcomeOf(name: string, runs: readonly ClosedLoopResult[]): Outcome {
  const over = (figure: (run: ClosedLoopResult) => number | null): number => mean(runs.map(figure));
  return {
    name,
    runs,
    ahi: over((run) => summarise(run.trueStages, run.trueEvents).ahi),
    arousalsPerHour: over((run) => (run.arousals * 3600) / (EPOCH_S * run.trueStages.filter(isAsleep).length)),
    meanPressure: over((run) => mean(seriesOf(run, 'target'))),
    awakePressure: over((run) => mean(seriesOf(run, 'target').filter((_, epoch) => run.trueStages[epoch] === 'wake'))),
  };
}

/** The same sleepers under each fixed pressure, the controller, and the controller with true stages. */
export function compareInClosedLoop(options: ClosedLoopOptions, nights: number, onProgress?: (share: number) => void): Outcome[] {
  type Arm = [string, Partial<ClosedLoopOptions>];
  const constant = (pressure: number): Arm => [
    `fixed at ${pressure}`,
    { settings: { ...options.settings, lowest: pressure, highest: pressure, support: 0 } },
  ];
  const arms: Arm[] = [
    ...FIXED_PRESSURES.map(constant),
    ['controller, live stages', {}],
    ['controller, true stages', { knowsStages: true }],
  ];
  return arms.map(([name, change], arm) => {
    const runs = Array.from({ length: nights }, (_, night) => {
      onProgress?.((arm + night / nights) / arms.length);
      return runClosedLoop({ ...options, ...change, seed: options.seed + night });
    });
    return outcomeOf(name, runs);
  });
}

export function closedLoopStudy(options: ClosedLoopOptions, nights: number, onProgress?: (share: number) => void): Study {
  const outcomes = compareInClosedLoop(options, nights, onProgress);
  const [low, , , live, informed] = outcomes;
  const rows = outcomes.map(({ name, runs, ahi, arousalsPerHour, meanPressure, awakePressure }) => [
    name,
    ...[ahi, arousalsPerHour, meanPressure, awakePressure].map((value) => fixed(value)),
    ...limitCells(runs),
  ]);
  return {
    title: `Closed loop with ${nights} simulated sleeper${nights === 1 ? '' : 's'} of ${options.hours} h`,
    simulated: true,
    table: [['pressure, cmH2O', 'true AHI', 'arousals/h', 'mean', 'mean awake', ...LIMIT_HEADER], ...rows],
    nights: live.runs.map((run, night) => ({
      title: `Sleeper ${options.seed + night}`,
      pressures: {
        'Target, from live stages': seriesOf(run, 'target'),
        'From true stages': seriesOf(informed.runs[night], 'target'),
      },
      stages: { 'True stages': run.trueStages, 'Live stages': run.liveStages },
      events: {
        'True events with the controller': run.trueEvents,
        [`True events, ${low.name} cmH2O`]: low.runs[night].trueEvents,
      },
    })),
  };
}

export async function replayStudy(paths: readonly string[], settings: PressureSettings, open: OpenOptions): Promise<Study> {
  const header = ['night', 'hours', "machine's setting", 'mask', 'our target', ...LIMIT_HEADER, 'ventilation error, L/min'];
  const table: Cell[][] = [header];
  const nights: PlottedNight[] = [];
  let simulated = false;
  for (const path of paths) {
    const recording = await openRecording(path, open);
    const result = await replay(path, recording, settings);
    const machine = (label: string): Series => {
      const values = isResmedNight(path) ? readMachineEpochs(path, label) : [];
      return result.epochs.map((_, epoch) => values[epoch] ?? null);
    };
    const [target, mask, ventilation] = (['target', 'maskPressure', 'ventilation'] as const).map((key) => seriesOf(result, key));
    const setting = machine('Press.2s');
    const errors = machine('MinVent.2s').map((theirs, epoch) => Math.abs((theirs ?? NaN) - (ventilation[epoch] ?? NaN)));
    const figures = [(measured(target).length * EPOCH_S) / 3600, mean(setting), mean(mask), mean(target)];
    table.push([basename(path), ...figures.map((value) => fixed(value)), ...limitCells([result]), fixed(mean(errors), 2)]);
    nights.push({
      title: basename(path),
      startTime: recording.startTime,
      pressures: { 'Our target': target, "The machine's setting": setting, 'Measured at the mask': mask },
      stages: { 'Live stages': result.liveStages },
      events: { 'Events found': result.events },
    });
    simulated ||= recording.simulated;
  }
  return { title: 'Replay in open loop, with mean pressures in cmH2O', simulated, table, nights };
}
