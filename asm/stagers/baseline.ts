// The night's own level of irregularity in breathing and in the pulse, and their ranges, over the epochs in which the sleeper lies still.
// Every stager that tells deep and REM sleep apart measures them against this level.
import { clamp, greater, lesser, nearest32 } from '../dsp/math';
import { BodyFeature } from '../interface/body-features';
import { Irregularity } from '../interface/breathing-features';
import { UsualCheck } from '../interface/model';
import { feature } from '../state/io';
import { Sign, irregularityOf, isUsable } from './irregularity';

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
/**
 * Some patients' pulse hardly changes all night, and their beats still show the stages. So a smaller range is enough,
 * unless the pulse comes with breathing, as from a radar, whose errors alone would pass that.
 */
const LONE_PULSE_GAIN: f32 = 2.5;
/** A sign that has under this share of the other's values shows too little of the night. */
const LEAST_COUNT_SHARE: f32 = 0.2;
/**
 * The first hours hold most of the deep sleep, so live their median lies below the night's, and later light sleep would
 * pass for REM. Live, a rise therefore counts from a level that follows a lasting rise, by this much an epoch: too slowly to hide a REM period.
 */
const LIVE_DRIFT: f32 = 0.008;
/** REM comes less readily until this long after sleep onset, and must stand out by more. */
const READY_REM_EPOCHS: f32 = 480;
const EARLY_REM_MARGIN: f32 = 0.25;
const LIVE_EARLY_REM_MARGIN: f32 = 0.6;
/** Movement in a larger share of the last few minutes is probably wake, and stays out of the level. */
const STILL_SHARE: f32 = 0.25;
/** Live, a night is not called even until it has had this many still epochs. Sleep starts light in any case. */
const LIVE_EPOCHS: i32 = 40;

/** The stillest scored night moves in one epoch of about 25. */
const STILL_EPOCHS: f32 = 120;

const LEVELS_BYTES: i32 = 28 + 2 * BINS;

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
  /** Steps towards each value, which makes it the median of the recent ones. */
  recent: f32 = 0;
  level: f32 = 0;
  /** REM sleep and wake pull the median up, so a fall counts only from the median of the values near it, if that is lower. */
  lowLevel: f32 = 0;
  range: f32 = 0;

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
    const median = this.quantile(0.5);
    this.recent = this.count == 1 ? median : greater(median, this.recent + copysign(LIVE_DRIFT, this.smoothed - this.recent));
    this.level = median;
    this.lowLevel = lesser(median, this.medianNear(median));
    this.range = this.quantile(1 - TAIL_SHARE) - this.quantile(TAIL_SHARE);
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

const LEVELS: usize = memory.data(Sign.Count * LEVELS_BYTES, 4);
let recentlyMoved: f32 = 0;
let movedEpochs: f32 = 0;
let watchedEpochs: f32 = 0;

function levelsOf(sign: Sign): Levels {
  return changetype<Levels>(LEVELS + <usize>(sign * LEVELS_BYTES));
}

export function forgetBaseline(): void {
  memory.fill(LEVELS, 0, Sign.Count * LEVELS_BYTES);
  recentlyMoved = movedEpochs = watchedEpochs = 0;
}

/** For each row of the night, in order. */
export function learnBaseline(): void {
  const moved = feature(BodyFeature.Moved);
  recentlyMoved += SMOOTHING * ((moved > 0 ? 1 : 0) - recentlyMoved);
  if (moved >= 0 && isUsable()) {
    movedEpochs += moved;
    watchedEpochs++;
  }
  for (let sign = 0; sign < Sign.Count; sign++) levelsOf(sign).add(irregularityOf(sign), recentlyMoved < STILL_SHARE);
}

/** NaN until it is known. */
export function breathingLevel(): f32 {
  return levelsOf(Sign.Breathing).count > 0 ? levelsOf(Sign.Breathing).level : NaN;
}

/** An hour of stillness is counted in, so that live the first restless minutes do not pass for the sleeper's usual. */
export function movedShareOfNight(): f32 {
  return movedEpochs / (watchedEpochs + STILL_EPOCHS);
}

/** Nobody lies still for hours, so a sensor that says so does not show movement. */
export function isBlindToMovement(): bool {
  return watchedEpochs > STILL_EPOCHS * (1 + movedEpochs);
}

function mostCount(): i32 {
  return max(levelsOf(Sign.Breathing).count, levelsOf(Sign.Pulse).count);
}

/** Whether the pulse has to stand in for breathing. */
export function lacksBreathing(): bool {
  return 2 * levelsOf(Sign.Breathing).count < levelsOf(Sign.Pulse).count;
}

/** Of an irregularity from the night's level. NaN where either is unknown. */
export function departure(sign: Sign, irregularity: f32, isLive: bool): f32 {
  const levels = levelsOf(sign);
  if (levels.count == 0) return NaN;
  if (irregularity < levels.level) return lesser(0, irregularity - levels.lowLevel);
  return greater(0, irregularity - (isLive ? levels.recent : levels.level));
}

export function earlyRemMargin(epochsAsleep: i32, isLive: bool): f32 {
  return (isLive ? LIVE_EARLY_REM_MARGIN : EARLY_REM_MARGIN) * clamp(1 - <f32>epochsAsleep / READY_REM_EPOCHS, 0, 1);
}

/** Whether this sign has varied more over the night so far than noise does. */
export function showsStages(sign: Sign, leastRangeTenths: i32): bool {
  const levels = levelsOf(sign);
  const gain: f32 = sign == Sign.Pulse && lacksBreathing() ? LONE_PULSE_GAIN : 1;
  return <f32>levels.count > LEAST_COUNT_SHARE * <f32>mostCount() && gain * levels.range >= <f32>leastRangeTenths / 10;
}

export function isBreathingEven(): bool {
  return levelsOf(Sign.Breathing).count > LIVE_EPOCHS && !showsStages(Sign.Breathing, UsualCheck.LeastRange);
}

/** Whether no sign does, so that the night's stages cannot be told apart. */
export function isEven(leastRangeTenths: i32, isLive: bool): bool {
  if (isLive && mostCount() < LIVE_EPOCHS) return false;
  return !showsStages(Sign.Breathing, leastRangeTenths) && !showsStages(Sign.Pulse, leastRangeTenths);
}
