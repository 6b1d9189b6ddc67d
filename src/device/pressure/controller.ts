import { EventFeature } from '../../../asm/interface/events.js';
import { Size } from '../../../asm/interface/layout.js';
import { PressureField, Sleep } from '../../../asm/interface/pressure.js';
import {
  EPOCH_S,
  EVENT_CAUSES,
  EVENT_TYPES,
  isAsleep,
  type BreathingEvent,
  type Epoch,
  type Stage,
} from '../../protocol/epoch.js';
import type { Airflow } from '../kernels/airflow.js';
import type { PipelineListener } from '../pipeline/listener.js';
import { checkPressureSettings, type PressureSettings } from './settings.js';

const PIECE_FLOATS = Size.InputFloats - (Size.InputFloats % PressureField.Count);

function sleepOf(stage: Stage): Sleep {
  if (stage === 'unknown') return Sleep.Unknown;
  if (stage === 'rem') return Sleep.Rem;
  return isAsleep(stage) ? Sleep.NonRem : Sleep.Awake;
}

/**
 * A research output that drives no machine. It turns a blower's flow and pressure into breathing flow and a target
 * pressure. Make it the listener of a pipeline that takes that breathing flow, and give both one module by `shareAirflow`.
 */
export class PressureController implements PipelineListener {
  readonly #airflow: Airflow;
  #flattening = NaN;

  constructor(airflow: Airflow, settings: PressureSettings) {
    checkPressureSettings(settings);
    const { rateHz, lowest, highest, support, risePerMin, fallPerMin } = settings;
    this.#airflow = airflow;
    airflow.exports.startCircuit(1 / rateHz, settings.hoseResistance, settings.ventConductance);
    airflow.exports.startPolicy(1 / rateHz, lowest, highest, support, risePerMin / 60, fallPerMin / 60);
  }

  /** Reads the sensor fields of each `PressureField` frame, and fills in the other fields in place. */
  control(frames: Float32Array): void {
    if (frames.length % PressureField.Count !== 0) {
      throw new RangeError(`${frames.length} values are not whole frames of ${PressureField.Count}`);
    }
    const airflow = this.#airflow;
    const input = airflow.exports.inputAddress();
    for (let start = 0; start < frames.length; start += PIECE_FLOATS) {
      const piece = frames.length <= PIECE_FLOATS ? frames : frames.subarray(start, start + PIECE_FLOATS);
      airflow.write(input, piece);
      airflow.exports.controlPressure(piece.length / PressureField.Count);
      airflow.read(input, piece);
    }
  }

  onEvent({ type, cause }: BreathingEvent): void {
    this.#airflow.exports.noteEvent(EVENT_TYPES.indexOf(type), EVENT_CAUSES.indexOf(cause));
  }

  onFeatures(_index: number, row: Float32Array): void {
    this.#flattening = row[EventFeature.Flattening];
  }

  onEpoch({ stage, snoreS }: Epoch): void {
    this.#airflow.exports.noteEpoch(sleepOf(stage), this.#flattening, (snoreS ?? NaN) / EPOCH_S);
  }
}
