// The shape of an inspiration. A narrowed airway caps the flow, so the breath's top is flat where it should be round.
import { at, put, slice } from '../dsp/floats';
import { PI, sin } from '../dsp/math';
import { mean } from '../dsp/statistics';

const POINTS: i32 = 65;
const MIDDLE_FIRST: i32 = 16;
const MIDDLE_POINTS: i32 = 32;
const AVERAGED_BREATHS: i32 = 3;
/** A breath further than this from a half sine at any point is a cough, a sigh or a swallow. */
const TEMPLATE_DISTANCE: f32 = 1;
/** The breath's ends are where it crosses this share of its peak; its slow start and end would hide a flat top. */
const EDGE_SHARE: f32 = 0.1;

const SHAPES: usize = memory.data(AVERAGED_BREATHS * POINTS * 4, 16);
const CANDIDATE: usize = memory.data(POINTS * 4, 16);
let shapeCount: i32 = 0;

let shapeOne: f32 = NaN;
let shapeTwo: f32 = NaN;

/** Shape 1: the mean of the middle half over the mean of all. NaN until three breaths are in. */
export function middleShape(): f32 {
  return shapeOne;
}

/** Shape 2: the RMS distance of the middle half from 1. */
export function middleDistance(): f32 {
  return shapeTwo;
}

export function forgetShapes(): void {
  shapeCount = 0;
  shapeOne = shapeTwo = NaN;
}

/** Where the flow first crosses `edge`, coming from one end. */
function crossing(flow: usize, end: i32, direction: i32, edge: f32): f32 {
  let i = end;
  while (at(flow, i) < edge) i += direction;
  if (i == end) return <f32>i;
  return <f32>i - (<f32>direction * (at(flow, i) - edge)) / (at(flow, i) - at(flow, i - direction));
}

function resample(flow: usize, count: i32, peak: f32): void {
  const first = crossing(flow, 0, 1, EDGE_SHARE * peak);
  const last = crossing(flow, count - 1, -1, EDGE_SHARE * peak);
  for (let i = 0; i < POINTS; i++) {
    const position = first + ((last - first) * <f32>i) / <f32>(POINTS - 1);
    const below = min(<i32>position, count - 2);
    put(CANDIDATE, i, at(flow, below) + (at(flow, below + 1) - at(flow, below)) * (position - <f32>below));
  }
  const area = mean(CANDIDATE, POINTS);
  for (let i = 0; i < POINTS; i++) put(CANDIDATE, i, at(CANDIDATE, i) / area);
}

function fitsTemplate(): bool {
  for (let i = 0; i < POINTS; i++) {
    const normal = (PI / 2) * sin((PI * <f32>i) / <f32>(POINTS - 1));
    if (!(abs(at(CANDIDATE, i) - normal) <= TEMPLATE_DISTANCE)) return false;
  }
  return true;
}

/** Takes an inspiration's samples, whose largest is `peak`. Returns whether the shapes are new. */
export function addInspiration(flow: usize, count: i32, peak: f32): bool {
  resample(flow, count, peak);
  if (!fitsTemplate()) return false;
  memory.copy(slice(SHAPES, POINTS * (shapeCount++ % AVERAGED_BREATHS)), CANDIDATE, POINTS * 4);
  if (shapeCount < AVERAGED_BREATHS) return false;
  let total: f32 = 0;
  let squares: f32 = 0;
  for (let i = MIDDLE_FIRST; i < MIDDLE_FIRST + MIDDLE_POINTS; i++) {
    let value: f32 = 0;
    for (let breath = 0; breath < AVERAGED_BREATHS; breath++) value += at(SHAPES, breath * POINTS + i) / <f32>AVERAGED_BREATHS;
    total += value;
    squares += (value - 1) * (value - 1);
  }
  shapeOne = total / <f32>MIDDLE_POINTS;
  shapeTwo = sqrt(squares / <f32>MIDDLE_POINTS);
  return true;
}
