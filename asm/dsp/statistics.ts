import { at, put, slice } from './floats';
import { clamp, greater, lesser } from './math';

export function sum(values: usize, count: i32): f32 {
  let total: f32 = 0;
  const end = slice(values, count);
  for (let fours = count >> 2; fours > 0; fours--, values += 16) {
    total = total + at(values, 0) + at(values, 1) + at(values, 2) + at(values, 3);
  }
  for (; values < end; values += 4) total += at(values, 0);
  return total;
}

function fourSquares(values: usize): f32 {
  return (
    at(values, 0) * at(values, 0) + at(values, 1) * at(values, 1) + at(values, 2) * at(values, 2) + at(values, 3) * at(values, 3)
  );
}

export function sumOfSquares(values: usize, count: i32): f32 {
  let total: f32 = 0;
  for (const end = slice(values, count & ~15); values != end; values += 64) {
    total += inline.always(fourSquares(values)) + inline.always(fourSquares(values + 16));
    total += inline.always(fourSquares(values + 32)) + inline.always(fourSquares(values + 48));
  }
  for (const end = slice(values, count & 15); values != end; values += 4) total += at(values, 0) * at(values, 0);
  return total;
}

/** Like the functions below, it gives NaN for no values. */
export function mean(values: usize, count: i32): f32 {
  return sum(values, count) / <f32>count;
}

/** The population variance: it divides by the count. */
export function variance(values: usize, count: i32): f32 {
  const centre = mean(values, count);
  let total: f32 = 0;
  for (let i = 0; i < count; i++) {
    const deviation = at(values, i) - centre;
    total += deviation * deviation;
  }
  return total / <f32>count;
}

export function largest(values: usize, count: i32): f32 {
  let best: f32 = count > 0 ? at(values, 0) : NaN;
  for (let i = 1; i < count; i++) if (at(values, i) > best) best = at(values, i);
  return best;
}

/** Hoare's selection: afterwards nothing before `rank` is larger, and nothing after it smaller. */
function partitionAround(values: usize, count: i32, rank: i32): void {
  const middle = slice(values, rank);
  let low = values;
  let high = slice(values, count - 1);
  while (low < high) {
    const pivot = at(middle, 0);
    let up = low;
    let down = high;
    do {
      while (at(up, 0) < pivot) up += 4;
      while (pivot < at(down, 0)) down -= 4;
      if (up > down) break;
      const swapped = at(up, 0);
      put(up, 0, at(down, 0));
      put(down, 0, swapped);
      up += 4;
      down -= 4;
    } while (up <= down);
    if (down < middle) low = up;
    if (middle < up) high = down;
  }
}

/** `share` is 0 to 1; interpolates as NumPy does. Reorders the values. */
export function quantile(values: usize, count: i32, share: f32): f32 {
  if (count <= 0) return NaN;
  const position = share * <f32>(count - 1);
  const rank = <i32>position;
  partitionAround(values, count, rank);
  const below = at(values, rank);
  if (position == <f32>rank) return below;
  let above = at(values, rank + 1);
  for (let i = rank + 2; i < count; i++) if (at(values, i) < above) above = at(values, i);
  return below + (above - below) * (position - <f32>rank);
}

/** Reorders the values. */
export function median(values: usize, count: i32): f32 {
  return quantile(values, count, 0.5);
}

/** The median of five values, which it leaves as they are. */
export function medianOfFive(values: usize): f32 {
  // The least and the largest of the first four cannot be the median.
  const low = greater(lesser(at(values, 0), at(values, 1)), lesser(at(values, 2), at(values, 3)));
  const high = lesser(greater(at(values, 0), at(values, 1)), greater(at(values, 2), at(values, 3)));
  return clamp(at(values, 4), lesser(low, high), greater(low, high));
}

/** The slope of the least-squares line through the points. */
export function slope(xs: usize, ys: usize, count: i32): f32 {
  const centreX = mean(xs, count);
  const centreY = mean(ys, count);
  let product: f32 = 0;
  let square: f32 = 0;
  for (let i = 0; i < count; i++) {
    const x = at(xs, i) - centreX;
    product += x * (at(ys, i) - centreY);
    square += x * x;
  }
  return product / square;
}
