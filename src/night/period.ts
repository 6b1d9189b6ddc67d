// A week, or any other run of days, in the figures by which it is compared with another.
import { figuresOf, FIGURES, isSpoiled, type Figures, type MeasuredNight } from './figures.js';
import { regularityIndex, type Sleep } from './regularity.js';
import { habitsOf, type Habit } from './schedule.js';
import { mean, measured } from './statistics.js';
import { endOf, type WallTime } from './wall-time.js';

export interface SleptDay {
  readonly date: WallTime;
  readonly main: MeasuredNight & Sleep & { readonly durationMin: number };
  /** With the naps. */
  readonly nights: readonly Sleep[];
  readonly totalSleepMin: number;
}

export interface Period {
  readonly nights: number;
  /** Those that lack a figure because of a warning. */
  readonly spoiled: number;
  readonly means: Omit<Figures, 'bedtimeMin'>;
  readonly habits: readonly Habit[];
  /** The nights that reached the goal, of those whose sleep is known. */
  readonly goal: { readonly met: number; readonly of: number };
  readonly regularity: number | null;
}

export function describePeriod(days: readonly SleptDay[], goalMin: number): Period {
  const figures = days.map(({ main, totalSleepMin }) => figuresOf(main, totalSleepMin));
  const means = FIGURES.filter((figure) => figure !== 'bedtimeMin').map((figure) => [
    figure,
    mean(figures.map((night) => night[figure])),
  ]);
  const timed = days.filter((_, i) => figures[i].bedtimeMin !== null);
  // In whole minutes, as they are shown.
  const asleep = measured(figures.map(({ asleepMin }) => asleepMin)).map(Math.round);
  const staged = days.filter((_, i) => figures[i].asleepMin !== null).map(({ date }) => date);
  return {
    nights: days.length,
    spoiled: days.filter(({ main }) => FIGURES.some((figure) => isSpoiled(main, figure))).length,
    means: Object.fromEntries(means),
    habits: habitsOf(timed.map(({ main }) => ({ start: main.start!, end: endOf(main)! }))),
    goal: { met: asleep.filter((minutes) => minutes >= goalMin).length, of: asleep.length },
    regularity: regularityIndex(
      staged,
      days.flatMap(({ nights }) => nights),
    ),
  };
}
