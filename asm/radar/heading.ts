// Finds, for each moment of an I/Q track, the heading in which the track runs while the chest moves one way.
//
// One reflector draws an arc, and the heading is its tangent. A body of several draws hooks, loops and spirals, on which no
// one circle or axis follows the breath. So the heading is a weighted sum of simple fields: two that are constant (any axis),
// four that are linear in the position (any circle or ellipse), and one that follows the track's own bend. The weights are
// those for which the movement along the heading has the most power at breathing rates, as a share of all the movement.
import { dotProduct } from '../dsp/fir';
import { at, fill, put, slice } from '../dsp/floats';
import { greater } from '../dsp/math';
import { BLOCK_LOOKAHEAD_S, BLOCK_S } from '../intake/baseband';
import { SPECTRUM_HZ } from '../state/band';
import * as scratch from '../state/scratch';

export const TRACK_HZ: i32 = 8;
/** A block, the one before it, and the look-ahead. */
export const LONGEST_TRACK_S: i32 = 2 * BLOCK_S + BLOCK_LOOKAHEAD_S;
const FIELDS: i32 = 7;
/** The bend is measured against the points this many steps to either side. */
const BEND_STEPS: i32 = 2;
/** In sizes of the cloud. A lesser bend is mostly noise, and a shorter field has no clear heading. */
const SLIGHT: f32 = 0.3;
/** The sums are taken over groups of steps. */
const GROUP: i32 = TRACK_HZ / SPECTRUM_HZ;
const MOST_GROUPS: i32 = (TRACK_HZ * LONGEST_TRACK_S) / GROUP;
/** At that rate, a band-pass with this double pole peaks at 9 a minute. It favours a breath's own rate over its harmonics. */
const BAND_POLE: f32 = 0.62;
/** Of power iteration. Few will do, since each fit starts from the last. */
const ROUNDS: i32 = 8;
/** With the band-pass's gain, pure breathing scores from 6 at 40 a minute to 80 at 9. A fan scores about 0.1. */
const LEAST_SCORE: f32 = 0.5;
/** Keeps the equations solvable where two fields coincide on the track, and prefers the constant ones. */
const RIDGE: f32 = 0.15;

/** Interleaved x and y, centred and scaled to size 1. */
export const TRACK = scratch.first(8 * TRACK_HZ * LONGEST_TRACK_S);
/** The x and y of each step's heading. What follows this region is free once they are known. */
export const HEADINGS = scratch.after(TRACK, 8 * TRACK_HZ * LONGEST_TRACK_S);
/** For each field, the movement along it in each group of steps; later band-passed. */
const MOVEMENTS = scratch.after(HEADINGS, 4 * FIELDS * MOST_GROUPS);
/** Two symmetric matrices over the fields: the power in the band, and the power of all the movement. */
const IN_BAND = scratch.after(MOVEMENTS, 4 * FIELDS * FIELDS);
const IN_ALL = scratch.after(IN_BAND, 4 * FIELDS * FIELDS);
const HALF_SOLVED = scratch.after(IN_ALL, 4 * FIELDS);

const WEIGHTS: usize = memory.data(4 * FIELDS, 16);

/** The middle of a step, on the axis whose first coordinate is at `from`. */
function middle(from: usize): f32 {
  return at(from, 0) + 0.5 * (at(from, 2) - at(from, 0));
}

function putBend(step: i32, reach: i32): void {
  const from = slice(TRACK, 2 * step);
  const outX = middle(from) - 0.5 * (at(from, -2 * reach) + at(from, 2 * reach + 2));
  const outY = middle(from + 4) - 0.5 * (at(from, 1 - 2 * reach) + at(from, 2 * reach + 3));
  const scale: f32 = 1 / sqrt(outX * outX + outY * outY + SLIGHT * SLIGHT);
  put(HEADINGS, 2 * step, -outY * scale);
  put(HEADINGS, 2 * step + 1, outX * scale);
}

/** Leaves each step's bend field in HEADINGS, until `listHeadings` replaces it. */
function listBends(points: i32): void {
  const steps = points - 1;
  for (let step = BEND_STEPS; step < steps - BEND_STEPS; step++) inline.always(putBend(step, BEND_STEPS));
  for (let step = 0; step < BEND_STEPS; step++) {
    putBend(step, step);
    putBend(steps - 1 - step, step);
  }
}

/** The fields are (1, 0), (0, 1), (-y, x), (x, y), (x, -y), (y, x) and the bend. */
function sumGroup(group: i32): void {
  let byX: f32 = 0;
  let byY: f32 = 0;
  let xByX: f32 = 0;
  let xByY: f32 = 0;
  let yByX: f32 = 0;
  let yByY: f32 = 0;
  let byBend: f32 = 0;
  for (let step = BEND_STEPS + GROUP * group; step < BEND_STEPS + GROUP * (group + 1); step++) {
    const from = slice(TRACK, 2 * step);
    const stepX = at(from, 2) - at(from, 0);
    const stepY = at(from, 3) - at(from, 1);
    byX += stepX;
    byY += stepY;
    xByX += middle(from) * stepX;
    xByY += middle(from) * stepY;
    yByX += middle(from + 4) * stepX;
    yByY += middle(from + 4) * stepY;
    byBend += at(HEADINGS, 2 * step) * stepX + at(HEADINGS, 2 * step + 1) * stepY;
  }
  const movements = slice(MOVEMENTS, group);
  put(movements, 0, byX);
  put(movements, MOST_GROUPS, byY);
  put(movements, 2 * MOST_GROUPS, xByY - yByX);
  put(movements, 3 * MOST_GROUPS, xByX + yByY);
  put(movements, 4 * MOST_GROUPS, xByX - yByY);
  put(movements, 5 * MOST_GROUPS, yByX + xByY);
  put(movements, 6 * MOST_GROUPS, byBend);
}

/** In place. The first two values only fill the filter, so the outputs are two fewer. */
function bandPass(values: usize, outputs: i32): void {
  let last: f32 = 0;
  let earlier: f32 = 0;
  for (let i = 0; i < outputs; i++) {
    const output = at(values, i + 2) - at(values, i) + (2 * BAND_POLE * last - BAND_POLE * BAND_POLE * earlier);
    put(values, i, output);
    earlier = last;
    last = output;
  }
}

/** The sums leave out the steps at the ends. These have no whole bend, and its change there would pass for a slow movement. */
function sumBandPowers(points: i32, scale: f32): void {
  const groups = (points - 1 - 2 * BEND_STEPS) / GROUP;
  for (let group = 0; group < groups; group++) sumGroup(group);
  for (let row = 0; row < FIELDS; row++) {
    const movements = slice(MOVEMENTS, row * MOST_GROUPS);
    bandPass(movements, groups - 2);
    for (let k = 0; k <= row; k++) {
      const power = scale * dotProduct(movements, slice(MOVEMENTS, k * MOST_GROUPS), groups - 2);
      put(IN_BAND, row * FIELDS + k, power);
      put(IN_BAND, k * FIELDS + row, power);
    }
  }
}

function putRow(row: i32, a: f32, b: f32, c: f32, d: f32 = 0, e: f32 = 0, f: f32 = 0, g: f32 = 0): void {
  const cells = slice(IN_ALL, row * FIELDS);
  put(cells, 0, a);
  put(cells, 1, b);
  put(cells, 2, c);
  put(cells, 3, d);
  put(cells, 4, e);
  put(cells, 5, f);
  put(cells, 6, g);
}

/**
 * The lower triangle of `IN_ALL`: the products of the fields, weighted by every second step's power, and scaled so that a field
 * of length 1 has the power 1. All follow from the weighted moments of the position (x, y) and the bend (u, v).
 * Returns the scale.
 */
function sumAllPowers(points: i32): f32 {
  let total: f32 = 0;
  let x: f32 = 0,
    y: f32 = 0,
    xx: f32 = 0,
    xy: f32 = 0,
    yy: f32 = 0;
  let u: f32 = 0,
    v: f32 = 0,
    xu: f32 = 0,
    xv: f32 = 0,
    yu: f32 = 0,
    yv: f32 = 0,
    bends: f32 = 0;
  for (let step = BEND_STEPS; step < points - 1 - BEND_STEPS; step += 2) {
    const from = slice(TRACK, 2 * step);
    const stepX = at(from, 2) - at(from, 0);
    const stepY = at(from, 3) - at(from, 1);
    const power = stepX * stepX + stepY * stepY;
    const weightedX = power * middle(from);
    const weightedY = power * middle(from + 4);
    const bendX = at(HEADINGS, 2 * step);
    const bendY = at(HEADINGS, 2 * step + 1);
    total += power;
    x += weightedX;
    y += weightedY;
    xx += weightedX * middle(from);
    xy += weightedX * middle(from + 4);
    yy += weightedY * middle(from + 4);
    u += power * bendX;
    v += power * bendY;
    xu += weightedX * bendX;
    xv += weightedX * bendY;
    yu += weightedY * bendX;
    yv += weightedY * bendY;
    bends += power * bendX * bendX + power * bendY * bendY;
  }
  putRow(0, total, 0, 0);
  putRow(1, 0, total, 0);
  putRow(2, -y, x, xx + yy);
  putRow(3, x, y, 0, xx + yy);
  putRow(4, x, -y, -2 * xy, xx - yy, xx + yy);
  putRow(5, y, x, xx - yy, 2 * xy, 0, xx + yy);
  putRow(6, u, v, xv - yu, xu + yv, xu - yv, yu + xv, bends);
  const scale: f32 = 1 / (total + 1e-20);
  for (let cell = 0; cell < FIELDS * FIELDS; cell++) put(IN_ALL, cell, scale * at(IN_ALL, cell));
  for (let row = 2; row < FIELDS; row++) put(IN_ALL, row * FIELDS + row, at(IN_ALL, row * FIELDS + row) + RIDGE);
  return scale;
}

/** Cholesky: the lower triangle of `IN_ALL` becomes L, where L Lᵀ is the matrix. */
function factorise(): void {
  for (let row = 0; row < FIELDS; row++) {
    const cells = slice(IN_ALL, row * FIELDS);
    for (let k = 0; k <= row; k++) {
      const rest = at(cells, k) - dotProduct(cells, slice(IN_ALL, k * FIELDS), k);
      put(cells, k, k == row ? sqrt(rest) : rest / at(IN_ALL, k * FIELDS + k));
    }
  }
}

/** One round of power iteration. Returns the weights' score; 0, and changes nothing, where the track does not move. */
function improveWeights(): f32 {
  const half = HALF_SOLVED;
  for (let row = 0; row < FIELDS; row++) {
    const known = dotProduct(slice(IN_ALL, row * FIELDS), half, row);
    put(half, row, (dotProduct(slice(IN_BAND, row * FIELDS), WEIGHTS, FIELDS) - known) / at(IN_ALL, row * FIELDS + row));
  }
  const length = sqrt(dotProduct(half, half, FIELDS));
  if (!(length > 0 && length < Infinity)) return 0;
  for (let row = FIELDS - 1; row >= 0; row--) {
    let rest = at(half, row) / length;
    for (let k = row + 1; k < FIELDS; k++) rest -= at(IN_ALL, k * FIELDS + row) * at(WEIGHTS, k);
    put(WEIGHTS, row, rest / at(IN_ALL, row * FIELDS + row));
  }
  return length;
}

/** Fills `HEADINGS` with vectors of length 1, or less where there is no clear heading. */
function listHeadings(points: i32): void {
  const xOfX = at(WEIGHTS, 3) + at(WEIGHTS, 4);
  const xOfY = at(WEIGHTS, 5) - at(WEIGHTS, 2);
  const yOfX = at(WEIGHTS, 5) + at(WEIGHTS, 2);
  const yOfY = at(WEIGHTS, 3) - at(WEIGHTS, 4);
  const constantX = at(WEIGHTS, 0);
  const constantY = at(WEIGHTS, 1);
  const ofBend = at(WEIGHTS, 6);
  for (let step = 0, steps = points - 1; step < steps; step++) {
    const x = middle(slice(TRACK, 2 * step));
    const y = middle(slice(TRACK, 2 * step + 1));
    const sumX = constantX + x * xOfX + y * xOfY + at(HEADINGS, 2 * step) * ofBend;
    const sumY = constantY + x * yOfX + y * yOfY + at(HEADINGS, 2 * step + 1) * ofBend;
    const scale: f32 = 1 / greater(sqrt(sumX * sumX + sumY * sumY), SLIGHT);
    put(HEADINGS, 2 * step, sumX * scale);
    put(HEADINGS, 2 * step + 1, sumY * scale);
  }
}

/** Gives the steps between the first `count` points of `TRACK` all the same heading. */
export function setHeadings(count: i32, axisX: f32, axisY: f32): void {
  fill(WEIGHTS, FIELDS, 0);
  put(WEIGHTS, 0, axisX);
  put(WEIGHTS, 1, axisY);
  fill(HEADINGS, 2 * (count - 1), 0);
  listHeadings(count);
}

/**
 * Fits those steps' headings, and returns false where next to nothing moves at breathing rates. It starts from the last
 * weights, so that equally good fits do not alternate.
 */
export function fitHeadings(count: i32): bool {
  listBends(count);
  sumBandPowers(count, sumAllPowers(count));
  factorise();
  // Every field gets a small part, since the iteration cannot find one that it starts with none of.
  for (let field = 0; field < FIELDS; field++) put(WEIGHTS, field, at(WEIGHTS, field) + 0.02);
  for (let round = 1; round < ROUNDS; round++) improveWeights();
  if (improveWeights() < LEAST_SCORE) return false;
  listHeadings(count);
  return true;
}
