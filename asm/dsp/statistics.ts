import { at, put } from './floats';

export function sum(values: usize, count: i32): f32 {
  let total: f32 = 0;
  for (let i = 0; i < count; i++) total += at(values, i);
  return total;
}

/** NaN for no values, as are the others here. */
export function mean(values: usize, count: i32): f32 {
  return sum(values, count) / <f32>count;
}

/** Divides by the count. */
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
  let low = 0;
  let high = count - 1;
  while (low < high) {
    const pivot = at(values, rank);
    let i = low;
    let j = high;
    do {
      while (at(values, i) < pivot) i++;
      while (pivot < at(values, j)) j--;
      if (i <= j) {
        const swapped = at(values, i);
        put(values, i++, at(values, j));
        put(values, j--, swapped);
      }
    } while (i <= j);
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
}

/** `share` is 0 to 1; interpolates as NumPy does. Reorders the values. */
export function quantile(values: usize, count: i32, share: f32): f32 {
  if (count <= 0) return NaN;
  const position = share * <f32>(count - 1);
  const rank = <i32>position;
  partitionAround(values, count, rank);
  const below = at(values, rank);
  if (rank + 1 >= count) return below;
  let above = at(values, rank + 1);
  for (let i = rank + 2; i < count; i++) if (at(values, i) < above) above = at(values, i);
  return below + (above - below) * (position - <f32>rank);
}

/** Reorders the values. */
export function median(values: usize, count: i32): f32 {
  return quantile(values, count, 0.5);
}

/** Of the least-squares line through the points. */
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
