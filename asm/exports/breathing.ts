import { Source, Status } from '../interface/layout';
import { setSource } from '../state/timeline';

export function startBreathing(source: Source, _rateHz: f64, _channels: i32, _low: f32, _high: f32, _carrierGhz: f32): void {
  setSource(source);
}

export function pushBreathing(_frames: i32): void {}

export function closeBreathing(_epoch: i32): Status {
  return Status.PoorSignal;
}

export function measureVariability(_epoch: i32): void {}
