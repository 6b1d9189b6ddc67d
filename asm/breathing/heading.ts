// Finds, for each moment of an I/Q track, the heading in which the track runs while the chest moves one way.
//
// One reflector draws an arc, and the heading is its tangent. A body of several draws hooks, loops and spirals, on which no
// one circle or axis follows the breath. So the heading is a weighted sum of simple fields: two that are constant (any axis),
// four that are linear in the position (any circle or ellipse), and one that follows the track's own bend. The weights are
// those for which the movement along the heading has the most power at breathing rates, as a share of all the movement.
import { at, fill, put, slice } from '../dsp/floats';
import { dotProduct } from '../dsp/fir';
import { greater } from '../dsp/math';
import * as scratch from '../state/scratch';

export const TRACK_HZ: i32 = 8;
export const LONGEST_TRACK_S: i32 = 29;
const FIELDS: i32 = 7;
/** The bend is measured against the points this many steps to either side. */
const BEND_STEPS: i32 = 2;
/** In sizes of the cloud. A lesser bend is mostly noise. */
const SLIGHT_BEND: f32 = 0.3;
/** The sums are taken over groups of steps, at 2 Hz. */
const GROUP: i32 = 4;
/** At that rate, a band-pass that peaks at 9 a minute. It favours a breath's own rate over its harmonics. */
const BAND_POLE_SUM: f32 = 1.24;
const BAND_POLE_PRODUCT: f32 = 0.384;
const ROUNDS: i32 = 8;
/** With the band-pass's gain, pure breathing scores from 6 at 40 a minute to 80 at 9. A fan scores about 0.1. */
const LEAST_SCORE: f32 = 0.5;
/** Keeps the equations solvable where two fields coincide on the track, and prefers the constant ones. */
const RIDGE: f32 = 0.15;
/** Where the summed field is this much shorter than usual, it has no clear heading. */
const SHORT_FIELD: f32 = 0.2;

/** Interleaved x and y, centred and scaled to size 1. */
export const TRACK = scratch.first(8 * TRACK_HZ * LONGEST_TRACK_S);
/** The x and y of each step's heading. What follows this region is free once they are known. */
export const HEADINGS = scratch.after(TRACK, 8 * TRACK_HZ * LONGEST_TRACK_S);
/** Each field's x and y at one step. */
const FIELD = scratch.after(HEADINGS, 8 * FIELDS);
/** For each field: the group's sum, the two sums before, and the band-pass's last two outputs. */
const FILTERS = scratch.after(FIELD, 20 * FIELDS);
/** Two symmetric matrices over the fields: the power in the band, and the power of all the movement. */
const IN_BAND = scratch.after(FILTERS, 4 * FIELDS * FIELDS);
const IN_ALL = scratch.after(IN_BAND, 4 * FIELDS * FIELDS);
const HALF_SOLVED = scratch.after(IN_ALL, 4 * FIELDS);

const WEIGHTS: usize = memory.data(4 * FIELDS, 16);
let points = 0;
let x: f32 = 0;
let y: f32 = 0;
let stepX: f32 = 0;
let stepY: f32 = 0;
let bendX: f32 = 0;
let bendY: f32 = 0;

/** Looks at the step from a point to the next. */
function visit(step: i32): void {
  const from = slice(TRACK, 2 * step);
  stepX = at(from, 2) - at(from, 0);
  stepY = at(from, 3) - at(from, 1);
  x = at(from, 0) + 0.5 * stepX;
  y = at(from, 1) + 0.5 * stepY;
  const reach = min(BEND_STEPS, min(step, points - 2 - step));
  const outX = x - 0.5 * (at(from, -2 * reach) + at(from, 2 * reach + 2));
  const outY = y - 0.5 * (at(from, 1 - 2 * reach) + at(from, 2 * reach + 3));
  const scale: f32 = 1 / sqrt(outX * outX + outY * outY + SLIGHT_BEND * SLIGHT_BEND);
  bendX = -outY * scale;
  bendY = outX * scale;
}

function setField(field: i32, fieldX: f32, fieldY: f32): void {
  put(FIELD, 2 * field, fieldX);
  put(FIELD, 2 * field + 1, fieldY);
  put(FILTERS, field, at(FILTERS, field) + fieldX * stepX + fieldY * stepY);
}

/** Adds the step's movement along each field to the group's sums. */
function addStep(): void {
  setField(0, 1, 0);
  setField(1, 0, 1);
  setField(2, -y, x);
  setField(3, x, y);
  setField(4, x, -y);
  setField(5, y, x);
  setField(6, bendX, bendY);
}

function addToAll(power: f32): void {
  for (let row = 0; row < FIELDS; row++) {
    const rowX = power * at(FIELD, 2 * row);
    const rowY = power * at(FIELD, 2 * row + 1);
    const cells = slice(IN_ALL, row * FIELDS);
    for (let k = 0; k <= row; k++) put(cells, k, at(cells, k) + rowX * at(FIELD, 2 * k) + rowY * at(FIELD, 2 * k + 1));
  }
}

/** The first two groups only fill the band-pass. */
function addToBand(isFilled: bool): void {
  const outputs = slice(FILTERS, 3 * FIELDS);
  for (let row = 0; row < FIELDS; row++) {
    const state = slice(FILTERS, row);
    const ringing = BAND_POLE_SUM * at(outputs, row) - BAND_POLE_PRODUCT * at(state, 4 * FIELDS);
    const output: f32 = isFilled ? at(state, 0) - at(state, 2 * FIELDS) + ringing : 0;
    put(state, 4 * FIELDS, at(outputs, row));
    put(outputs, row, output);
    put(state, 2 * FIELDS, at(state, FIELDS));
    put(state, FIELDS, at(state, 0));
    put(state, 0, 0);
    const cells = slice(IN_BAND, row * FIELDS);
    for (let k = 0; k <= row; k++) put(cells, k, at(cells, k) + output * at(outputs, k));
  }
}

/** Fills both matrices, as shares of the track's power. */
function sumPowers(): void {
  fill(FILTERS, 5 * FIELDS, 0);
  fill(IN_BAND, FIELDS * FIELDS, 0);
  fill(IN_ALL, FIELDS * FIELDS, 0);
  // The steps at the ends have no whole bend, and its change there would pass for a slow movement.
  for (let step = 0; step < points - 1 - 2 * BEND_STEPS; step++) {
    visit(step + BEND_STEPS);
    addStep();
    if (step % 2 == 0) addToAll(stepX * stepX + stepY * stepY);
    if (step % GROUP == GROUP - 1) addToBand(step >= 2 * GROUP);
  }
  const scale: f32 = 1 / (at(IN_ALL, 0) + 1e-20);
  for (let row = 0; row < FIELDS; row++) {
    for (let k = 0; k <= row; k++) {
      const inBand = scale * at(IN_BAND, row * FIELDS + k);
      put(IN_BAND, row * FIELDS + k, inBand);
      put(IN_BAND, k * FIELDS + row, inBand);
      put(IN_ALL, row * FIELDS + k, scale * at(IN_ALL, row * FIELDS + k) + (k == row && row >= 2 ? RIDGE : 0));
    }
  }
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
function listHeadings(): void {
  const xOfX = at(WEIGHTS, 3) + at(WEIGHTS, 4);
  const xOfY = at(WEIGHTS, 5) - at(WEIGHTS, 2);
  const yOfX = at(WEIGHTS, 5) + at(WEIGHTS, 2);
  const yOfY = at(WEIGHTS, 3) - at(WEIGHTS, 4);
  for (let step = 0; step < points - 1; step++) {
    visit(step);
    const sumX = at(WEIGHTS, 0) + x * xOfX + y * xOfY + bendX * at(WEIGHTS, 6);
    const sumY = at(WEIGHTS, 1) + x * yOfX + y * yOfY + bendY * at(WEIGHTS, 6);
    const scale: f32 = 1 / greater(sqrt(sumX * sumX + sumY * sumY), SHORT_FIELD);
    put(HEADINGS, 2 * step, sumX * scale);
    put(HEADINGS, 2 * step + 1, sumY * scale);
  }
}

/** Gives the steps between the first `count` points of `TRACK` all the same heading. */
export function setHeadings(count: i32, axisX: f32, axisY: f32): void {
  points = count;
  fill(WEIGHTS, FIELDS, 0);
  put(WEIGHTS, 0, axisX);
  put(WEIGHTS, 1, axisY);
  listHeadings();
}

/**
 * Fits those steps' headings, and returns false where next to nothing moves at breathing rates. It starts from the last
 * weights, so that equally good fits do not alternate.
 */
export function fitHeadings(count: i32): bool {
  points = count;
  sumPowers();
  factorise();
  // Every field gets a small part, since the iteration cannot find one that it starts with none of.
  for (let field = 0; field < FIELDS; field++) put(WEIGHTS, field, at(WEIGHTS, field) + 0.02);
  for (let round = 1; round < ROUNDS; round++) improveWeights();
  if (improveWeights() < LEAST_SCORE) return false;
  listHeadings();
  return true;
}
