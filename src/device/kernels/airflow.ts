import type { AirflowTrace, CauseCode, EventCode } from '../../../asm/interface/events.js';
import type { Sleep } from '../../../asm/interface/pressure.js';
import type { KernelModule } from './module.js';

/** asm/events/queue.ts, which the core module has too. */
export interface EventQueueExports {
  eventsAddress(): number;
  takeEvents(): number;
}

/** asm/modules/airflow.ts */
interface AirflowExports extends EventQueueExports {
  inputAddress(): number;
  startTrace(which: AirflowTrace, inputTicks: number, outputTicks: number): void;
  pushTrace(which: AirflowTrace, count: number): void;
  closeAirflow(epoch: number): void;
  finishAirflow(): void;
  findCause(code: EventCode, startS: number, endS: number): CauseCode;
  epochFlattening(epoch: number): number;
  epochMiddleShape(epoch: number): number;
  epochSnoring(epoch: number): number;

  startCircuit(stepS: number, hoseResistance: number, ventConductance: number): void;
  startPolicy(stepS: number, lowest: number, highest: number, support: number, risePerS: number, fallPerS: number): void;
  controlPressure(frames: number): void;
  noteEvent(code: EventCode, cause: CauseCode): void;
  noteEpoch(stage: Sleep, flattening: number, snoring: number): void;
}

export type Airflow = KernelModule<AirflowExports>;
