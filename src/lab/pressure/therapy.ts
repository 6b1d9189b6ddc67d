// The pressure controller wired to the firmware's pipeline, which stages the breathing flow and finds its events.
import { PressureField } from '../../../asm/interface/pressure.js';
import { EPOCH_S, type BreathingEvent, type Stage } from '../../protocol/epoch.js';
import type { LoadKernels } from '../../device/kernels/module.js';
import { Pipeline } from '../../device/pipeline/pipeline.js';
import { PressureController } from '../../device/pressure/controller.js';
import type { PressureSettings } from '../../device/pressure/settings.js';
import { shareAirflow } from '../../device/pressure/shared-airflow.js';

const BLOCK_FRAMES = 25;
const AVERAGED = {
  target: PressureField.Target,
  maskPressure: PressureField.MaskPressure,
  ventilation: PressureField.Ventilation,
};

/** Means over an epoch's frames that had no sensor fault; null where there were none. */
export type TherapyEpoch = Record<keyof typeof AVERAGED, number | null>;

export interface TherapyResult {
  readonly epochs: readonly TherapyEpoch[];
  readonly liveStages: readonly Stage[];
  readonly events: readonly BreathingEvent[];
  /** The extremes of the target, over every frame. */
  readonly lowest: number;
  readonly highest: number;
  readonly fastestRisePerMin: number;
  readonly fastestFallPerMin: number;
}

export class Therapy {
  readonly #rateHz: number;
  readonly #controller: PressureController;
  readonly #pipeline: Pipeline;
  readonly #frame = new Float32Array(PressureField.Count);
  readonly #flow = new Float32Array(BLOCK_FRAMES);
  readonly #pressure = new Float32Array(BLOCK_FRAMES);
  readonly #sums = new Float64Array(PressureField.Count);
  readonly #result = {
    epochs: [] as TherapyEpoch[],
    liveStages: [] as Stage[],
    events: [] as BreathingEvent[],
    lowest: Infinity,
    highest: -Infinity,
    fastestRisePerMin: 0,
    fastestFallPerMin: 0,
  };
  #frames = 0;
  #summed = 0;

  /** `trueStages` take the place of the live ones, as from a perfect stager. */
  constructor(load: LoadKernels, settings: PressureSettings, trueStages?: readonly Stage[]) {
    const { rateHz } = settings;
    const { airflow, loadKernels } = shareAirflow(load);
    const controller = (this.#controller = new PressureController(airflow, settings));
    this.#rateHz = rateHz;
    this.#frame[PressureField.Target] = settings.lowest;
    this.#pipeline = new Pipeline({
      loadKernels,
      signals: [
        { signal: 'flow', rateHz, channels: 1 },
        { signal: 'pressure', rateHz, channels: 1 },
      ],
      listener: {
        onFeatures: (index, row) => controller.onFeatures(index, row),
        onEpoch: (epoch) => {
          const stage = trueStages?.[epoch.index] ?? epoch.stage;
          controller.onEpoch({ ...epoch, stage });
          this.#result.liveStages.push(stage);
        },
        onEvent: (event) => {
          controller.onEvent(event);
          this.#result.events.push(event);
        },
      },
    });
  }

  /** Takes one reading of the blower's sensors, and returns the target. */
  step(totalFlow: number, blowerPressure: number): number {
    const frame = this.#frame;
    const lastTarget = frame[PressureField.Target];
    frame[PressureField.TotalFlow] = totalFlow;
    frame[PressureField.BlowerPressure] = blowerPressure;
    this.#controller.control(frame);
    this.#flow[this.#frames % BLOCK_FRAMES] = frame[PressureField.BreathingFlow];
    this.#pressure[this.#frames % BLOCK_FRAMES] = frame[PressureField.MaskPressure];
    if (++this.#frames % BLOCK_FRAMES === 0) this.#push(BLOCK_FRAMES);
    this.#record(lastTarget);
    return frame[PressureField.Target];
  }

  finish(): TherapyResult {
    this.#push(this.#frames % BLOCK_FRAMES);
    this.#pipeline.finish();
    return this.#result;
  }

  #push(frames: number): void {
    this.#pipeline.push('flow', this.#flow.subarray(0, frames));
    this.#pipeline.push('pressure', this.#pressure.subarray(0, frames));
  }

  #record(lastTarget: number): void {
    const result = this.#result;
    const frame = this.#frame;
    const target = frame[PressureField.Target];
    const changePerMin = (target - lastTarget) * this.#rateHz * 60;
    result.lowest = Math.min(result.lowest, target);
    result.highest = Math.max(result.highest, target);
    result.fastestRisePerMin = Math.max(result.fastestRisePerMin, changePerMin);
    result.fastestFallPerMin = Math.max(result.fastestFallPerMin, -changePerMin);
    if (!Number.isNaN(frame[PressureField.BreathingFlow])) {
      for (let field = 0; field < frame.length; field++) this.#sums[field] += frame[field];
      this.#summed++;
    }
    if (this.#frames < (result.epochs.length + 1) * EPOCH_S * this.#rateHz) return;
    const means = Object.entries(AVERAGED).map(([name, field]) => [
      name,
      this.#summed > 0 ? this.#sums[field] / this.#summed : null,
    ]);
    result.epochs.push(Object.fromEntries(means) as TherapyEpoch);
    this.#sums.fill(0);
    this.#summed = 0;
  }
}
