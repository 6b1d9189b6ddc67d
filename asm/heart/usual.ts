// The sleeper's usual heart rate, which speaks against rates far from it. Noise and a faint pulse's double otherwise lead the rate astray.
import { lesser } from '../dsp/math';

/** 20 minutes of sure rates, once there has been half a minute of them. */
const REMEMBERED_RATES: f32 = 240;
const FEWEST_RATES: f32 = 6;
/** In steps of the grid: the distance that costs a frame half a nat, which is a fifth of the rate. */
const REACH: f32 = 9;
/** A clear pulse gains about twice this in a frame, so it is followed wherever it goes. */
const MOST_COST: f32 = 1.2;

let usual: f32 = 0;
let remembered: f32 = 0;

/** Takes a place on the grid of rates. */
export function learnUsualRate(place: f32): void {
  remembered = lesser(remembered + 1, REMEMBERED_RATES);
  usual += (place - usual) / remembered;
}

/** Whoever lies down next may have another heart. */
export function forgetUsualRate(): void {
  remembered = 0;
}

/** What a frame's score for a rate loses. */
export function costOfRate(rate: i32): f32 {
  const distance = (<f32>rate - usual) * (1 / REACH);
  return remembered >= FEWEST_RATES ? lesser(0.5 * distance * distance, MOST_COST) : 0;
}
