import { at } from '../../asm/dsp/floats';

export function floats(count: i32): usize {
  const address = heap.alloc(count * 4);
  memory.fill(address, 0, count * 4);
  return address;
}

export function copyOf(values: StaticArray<f32>): usize {
  const address = floats(values.length);
  memory.copy(address, changetype<usize>(values), values.length * 4);
  return address;
}

/** How far the error lies below the reference, in dB. */
export function signalToNoise(actual: usize, expected: StaticArray<f32>): f64 {
  let signal: f64 = 0;
  let noise: f64 = 1e-30;
  for (let i = 0; i < expected.length; i++) {
    const wanted: f64 = expected[i];
    signal += wanted ** 2;
    noise += (wanted - at(actual, i)) ** 2;
  }
  return 10 * Math.log10(signal / noise);
}
