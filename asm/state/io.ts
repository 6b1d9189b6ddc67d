// The core module's shared buffers.
import { Size } from '../interface/layout';

/** Samples on their way in. */
export const INPUT: usize = memory.data(Size.InputFloats * 4, 16);
/** The features of the epoch in hand. */
export const ROW: usize = memory.data(Size.Features * 4, 16);

export function feature(slot: i32): f32 {
  return load<f32>(ROW + ((<usize>slot) << 2));
}

export function setFeature(slot: i32, value: f32): void {
  store<f32>(ROW + ((<usize>slot) << 2), value);
}
