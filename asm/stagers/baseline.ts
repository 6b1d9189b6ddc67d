// The night's own level of irregularity, and its range, over the epochs in which the sleeper lies still.
// Every stager that tells deep and REM sleep apart measures them against this level.
import { clamp, greater, lesser, nearest32 } from '../dsp/math';
import { BodyFeature } from '../interface/body-features';
import { Irregularity } from '../interface/breathing-features';
import { feature } from '../state/io';
import { breathingIrregularity, pulseIrregularity } from './irregularity';

const MOST_IRREGULARITY: f32 = <f32>Irregularity.Most;
const BINS: i32 = 100;
const BIN_WIDTH: f32 = (2 * MOST_IRREGULARITY) / <f32>BINS;
/** Values are smoothed over about 6 minutes, and counted from the fourth on. */
const SMOOTHING: f32 = 0.15;
const FIRST_COUNTED: i32 = 4;
/** Values this far from the median are more likely deep or REM sleep than light. */
const LIGHT_REACH: f32 = 0.5;
/** The range runs from this share of the values to all but this share. */
const TAIL_SHARE: f32 = 0.05;
/** Some patients' pulse hardly changes all night, and their beats still show the stages. So a smaller range is enough. */
const PULSE_RANGE_GAIN: f32 = 2.5;
/** Movement in a larger share of the last few minutes is probably wake, and stays out of the level. */
const STILL_SHARE: f32 = 0.25;
/** Live, a night is not called even until it has had this many still epochs. Sleep starts light in any case. */
const LIVE_EPOCHS: i32 = 40;

const LEVELS_BYTES: i32 = 12 + 2 * BINS;

function binOf(value: f32): i32 {
  return nearest32(clamp((value + MOST_IRREGULARITY) / BIN_WIDTH - 0.5, 0, <f32>(BINS - 1)));
}

/** A histogram of one smoothed series. Its bins follow its fields in memory. */
@unmanaged
class Levels {
  smoothed: f32 = 0;
  /** Since the sleeper last moved much. */
  seen: i32 = 0;
  count: i32 = 0;

  bin(index: i32): usize {
    return changetype<usize>(this) + offsetof<Levels>() + <usize>(2 * index);
  }

  add(value: f32, isStill: bool): void {
    if (!isStill) this.seen = 0;
    if (!isStill || isNaN(value)) return;
    this.smoothed += greater(SMOOTHING, 1 / <f32>++this.seen) * (value - this.smoothed);
    if (this.seen < FIRST_COUNTED) return;
    const bin = this.bin(binOf(this.smoothed));
    store<u16>(bin, load<u16>(bin) + 1);
    this.count++;
  }

  /** The share of the values that lie in the bins below this one's. */
  shareBelow(value: f32): f32 {
    let below = 0;
    for (let index = binOf(value) - 1; index >= 0; index--) below += <i32>load<u16>(this.bin(index));
    return <f32>below / <f32>this.count;
  }

  /** The median of the values that are near the median of all. */
  medianNear(median: f32): f32 {
    return this.quantile(
      0.5 * (this.shareBelow(median - LIGHT_REACH + BIN_WIDTH / 2) + this.shareBelow(median + LIGHT_REACH + BIN_WIDTH / 2)),
    );
  }

  /** NaN while there are no values. */
  quantile(share: f32): f32 {
    const wanted = share * <f32>this.count;
    const whole = <i32>wanted;
    for (let index = 0, below = 0; index < BINS; index++) {
      const inBin = <i32>load<u16>(this.bin(index));
      if (below + inBin > whole) return (<f32>index + (wanted - <f32>below) / <f32>inBin) * BIN_WIDTH - MOST_IRREGULARITY;
      below += inBin;
    }
    return NaN;
  }
}

const BREATHING = changetype<Levels>(memory.data(LEVELS_BYTES, 4));
const PULSE = changetype<Levels>(memory.data(LEVELS_BYTES, 4));
let recentlyMoved: f32 = 0;
let level: f32 = NaN;
/** REM sleep and wake pull the median up, so a fall counts only from the median of the values near it, if that is lower. */
let lowLevel: f32 = NaN;
let range: f32 = NaN;

export function forgetBaseline(): void {
  memory.fill(changetype<usize>(BREATHING), 0, LEVELS_BYTES);
  memory.fill(changetype<usize>(PULSE), 0, LEVELS_BYTES);
  recentlyMoved = 0;
  level = lowLevel = range = NaN;
}

/** Breathing tells more than the pulse, unless the night has little of it. */
function leading(): Levels {
  return 2 * BREATHING.count >= PULSE.count ? BREATHING : PULSE;
}

/** For each row of the night, in order. */
export function learnBaseline(): void {
  recentlyMoved += SMOOTHING * ((feature(BodyFeature.Moved) > 0 ? 1 : 0) - recentlyMoved);
  BREATHING.add(breathingIrregularity(), recentlyMoved < STILL_SHARE);
  PULSE.add(pulseIrregularity(), recentlyMoved < STILL_SHARE);
  const levels = leading();
  level = levels == BREATHING ? levels.quantile(0.5) : NaN;
  lowLevel = isNaN(level) ? NaN : lesser(level, levels.medianNear(level));
  range = (levels.quantile(1 - TAIL_SHARE) - levels.quantile(TAIL_SHARE)) * (levels == PULSE ? PULSE_RANGE_GAIN : 1);
}

/** Whether the pulse has to stand in for breathing. */
export function lacksBreathing(): bool {
  return leading() == PULSE;
}

/** Of breathing's irregularity from the night's level; 0 where it is unknown, and NaN in a night that has none. */
export function departure(irregularity: f32): f32 {
  if (irregularity < level) return lesser(0, irregularity - lowLevel);
  return (isNaN(irregularity) ? level : irregularity) - level;
}

/** Whether the night so far varies no more than noise does, so that its stages cannot be told apart. */
export function isEven(leastRangeTenths: i32, isLive: bool): bool {
  if (isLive && leading().count < LIVE_EPOCHS) return false;
  return !(range >= <f32>leastRangeTenths / 10);
}
