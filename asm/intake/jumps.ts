// Finds where a radar that tracks a range bin has changed bins: I and Q leap within a frame or two, and go on calmly from there.
import { at } from '../dsp/floats';
import { greater } from '../dsp/math';
import { BREATH_S } from '../state/band';
import { noteJump } from './faults';

/** Such radars give a frame for each chirp or burst. Faster input is from a continuous-wave radar, which has no bins. */
const FASTEST_FRAMES_HZ: f32 = 200;
/** A leap over the largest recent step from one frame to the next, and over the steps just before and after it. */
const OVER_RECENT: f32 = 4;
const OVER_NEIGHBOURS: f32 = 2.5;
/** The gasp that ends an apnea also starts with a leap, but goes on. After a jump, this long takes under this share of the leap. */
const CONFIRM_S: f32 = 0.06;
const CALM_SHARE: f32 = 0.6;

let isWanted = false;
/** Until a second's steps are known, nothing is a leap. */
let learningFrames = 0;
let recentKept: f32 = 0;
/** The largest of the steps before the leap, fading over a breath. It keeps a body's movement from passing for jumps. */
let recentStep: f32 = 0;
/** The last two points, and the last three steps, newest first. */
let lastI: f32 = 0;
let lastQ: f32 = 0;
let earlierI: f32 = 0;
let earlierQ: f32 = 0;
let lastStep: f32 = 0;
let earlierStep: f32 = 0;
let stepBeforeLeap: f32 = 0;
/** The way over the last two steps. A reader that evens out the frames' times spreads a jump over two. */
let leap: f32 = 0;
/** A leap that awaits confirmation: its size, where it ended, and the frames until it is judged. */
let pendingLeap: f32 = 0;
let pendingI: f32 = 0;
let pendingQ: f32 = 0;
let pendingFrames: i32 = 0;
let confirmFrames: i32 = 1;

export function startJumps(rateHz: f32): void {
  isWanted = rateHz <= FASTEST_FRAMES_HZ;
  learningFrames = <i32>rateHz + 1;
  confirmFrames = max(1, <i32>(CONFIRM_S * rateHz + 0.5));
  recentKept = 1 - 1 / (<f32>BREATH_S * rateHz);
}

/** Takes interleaved I and Q, all of one second. */
export function watchForJumps(frames: usize, count: i32): void {
  if (!isWanted) return;
  for (let n = 0; n < count; n++) {
    const i = at(frames, 2 * n);
    const q = at(frames, 2 * n + 1);
    const step = abs(i - lastI) + abs(q - lastQ);
    const isLeap = leap > OVER_RECENT * recentStep && leap > OVER_NEIGHBOURS * (stepBeforeLeap + step);
    if (isLeap && pendingFrames == 0 && learningFrames == 0) {
      pendingLeap = leap;
      pendingI = lastI;
      pendingQ = lastQ;
      pendingFrames = confirmFrames;
    }
    if (pendingFrames > 0 && --pendingFrames == 0 && abs(i - pendingI) + abs(q - pendingQ) < CALM_SHARE * pendingLeap) noteJump();
    if (learningFrames > 0) learningFrames--;
    leap = abs(i - earlierI) + abs(q - earlierQ);
    stepBeforeLeap = earlierStep;
    recentStep = greater(recentKept * recentStep, stepBeforeLeap);
    earlierStep = lastStep;
    lastStep = step;
    earlierI = lastI;
    earlierQ = lastQ;
    lastI = i;
    lastQ = q;
  }
}
