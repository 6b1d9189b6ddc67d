// A model's inputs: each channel is normalised to the sleeper, and seen through windows over the epochs around.
import { at, fill, put, slice } from '../dsp/floats';
import { clamp, exp, greater, lesser, ln, nearest32 } from '../dsp/math';
import { BodyFeature } from '../interface/body-features';
import { ChannelField, ModelLimit, ModelShape, PassField, Scaling, WindowField, WindowKind } from '../interface/model';
import { feature } from '../state/io';
import { forgetBaseline, isBlindToMovement, isBreathingEven, learnBaseline } from './baseline';
import { beginBedtimes, noteBedtime } from './bedtimes';
import { MISSING, Series, present, stepSeries } from './history';
import { isUsable } from './irregularity';
import { rememberNeighbour } from './neighbours';
import { INPUTS, channelAt, countOf, windowAt } from './pass';

const STEPS_PER_DEVIATION: f32 = 28;

/** For each channel: how many values the night has had, their mean, and their summed squares about it. */
const MOMENTS: usize = memory.data(ModelLimit.Channels * 12, 16);
/** The model's own centre and spread count as this many epochs, which steadies a night's first minutes. */
const PRIOR_EPOCHS: f32 = 10;
/** The least share of the model's spread that `Scaling.Floored` divides by. */
const SPREAD_FLOOR: f32 = 0.85;
/** A window's mean shrinks towards zero where less than this share of it is known. */
const LEAST_KNOWN_SHARE: f32 = 0.2;

/** Before sleep a model is given this time. So it learns the signs of lying awake, and leaves the timing to onset.ts. */
const MID_NIGHT_EPOCH: i32 = 480;

export function forgetSleeper(beginning: i32): void {
  fill(MOMENTS, ModelLimit.Channels * 3, 0);
  forgetBaseline();
  beginBedtimes(beginning);
}

/** A signal that never changes is left out. Read as it is, it would speak for light sleep against all the others. */
function isMute(slot: i32): bool {
  if (slot >= BodyFeature.Moved && slot <= BodyFeature.WindowRise) return isBlindToMovement();
  // Only beats give the high band a power.
  const isFromBreaths =
    slot >= BodyFeature.HighEntropy && slot <= BodyFeature.HighRegularity && isNaN(feature(BodyFeature.HighPower));
  return isFromBreaths && isBreathingEven();
}

function rowValue(channel: i32): f32 {
  const slot = <i32>load<u8>(channelAt(channel) + <usize>ChannelField.Slot);
  return isUsable() && !isMute(slot) ? feature(slot) : NaN;
}

export function learnFromRow(): void {
  learnBaseline();
  noteBedtime();
  for (let channel = 0; channel < countOf(PassField.Channels); channel++) {
    const value = rowValue(channel);
    if (isNaN(value)) continue;
    const moments = slice(MOMENTS, 3 * channel);
    const distance = value - at(moments, 1);
    put(moments, 0, at(moments, 0) + 1);
    put(moments, 1, at(moments, 1) + distance / at(moments, 0));
    put(moments, 2, at(moments, 2) + distance * (value - at(moments, 1)));
  }
}

function normalised(channel: i32, value: f32): i32 {
  const scaling = <i32>load<u8>(channelAt(channel) + <usize>ChannelField.Scaling);
  const moments = slice(MOMENTS, 3 * channel);
  const count = at(moments, 0);
  let centre = load<f32>(channelAt(channel) + <usize>ChannelField.Centre);
  let spread = load<f32>(channelAt(channel) + <usize>ChannelField.Spread);
  if (scaling == Scaling.UnitFree) centre = at(moments, 1);
  else if (scaling != Scaling.Fixed) centre += ((at(moments, 1) - centre) * count) / (count + PRIOR_EPOCHS);
  if (scaling == Scaling.Standard || scaling == Scaling.Floored) {
    const own = sqrt((at(moments, 2) + PRIOR_EPOCHS * spread * spread) / (count + PRIOR_EPOCHS));
    spread = scaling == Scaling.Floored ? greater(own, SPREAD_FLOOR * spread) : own;
  }
  const steps = (STEPS_PER_DEVIATION * (value - centre)) / spread;
  return isNaN(steps) ? MISSING : nearest32(clamp(steps, -127, 127));
}

export function stepHistory(direction: i32): void {
  stepSeries(direction, countOf(PassField.Channels));
}

/** The row is the epoch `distance` after the one in hand. */
export function rememberRow(distance: i32): void {
  rememberNeighbour(distance);
  for (let channel = 0; channel < countOf(PassField.Channels); channel++) {
    store<i8>(present(Series.FirstChannel + channel) + distance, <i8>normalised(channel, rowValue(channel)));
  }
}

function logDistance(values: usize, from: i32, to: i32): f32 {
  let nearest = max(-from, to) + 1;
  for (let i = from; i <= to; i++) if (load<i8>(values + i) > 0) nearest = min(nearest, abs(i));
  return load<i8>(values) == MISSING ? NaN : 0.75 * ln(<f32>nearest + 1) - 2;
}

/** NaN where the window holds no value. */
function throughWindow(values: usize, window: usize): f32 {
  const kind = <i32>load<u8>(window + <usize>WindowField.Kind);
  const from = <i32>load<i8>(window + <usize>WindowField.From);
  const to = <i32>load<i8>(window + <usize>WindowField.To);
  if (kind == WindowKind.Distance) return logDistance(values, from, to);
  const peak = max(-from, to) + 1;
  let total = 0;
  let all = 0;
  // The first epoch has no step before it.
  let missing = kind == WindowKind.Change ? peak - abs(from) : 0;
  // The weights rise up to the epoch in hand, and fall after it.
  for (let first = from, last = 0; first <= to; first = last + 1) {
    last = first < 0 ? min(to, 0) : to;
    const slope = first < 0 ? 1 : -1;
    const end = values + last + 1;
    let place = values + first;
    let weight = peak - abs(first);
    all += ((last - first + 1) * (weight + peak - abs(last))) >> 1;
    if (kind == WindowKind.Change) {
      if (first == from) {
        place++;
        weight += slope;
      }
      for (let previous = <i32>load<i8>(place - 1); place != end; place++, weight += slope) {
        const value = <i32>load<i8>(place);
        if (value == MISSING || previous == MISSING) missing += weight;
        else total += weight * abs(value - previous);
        previous = value;
      }
    } else {
      do {
        const value = <i32>load<i8>(place);
        if (value == MISSING) missing += weight;
        else total += weight * value;
        weight += slope;
      } while (++place != end);
    }
  }
  const known = all - missing;
  if (kind == WindowKind.Missing) return <f32>missing / <f32>all;
  if (known == 0) return NaN;
  const mean = <f32>total / (STEPS_PER_DEVIATION * <f32>known);
  const trust = lesser(1, <f32>known / (LEAST_KNOWN_SHARE * <f32>all));
  return trust * (kind == WindowKind.Change ? 2 * ln(mean + 0.1) + 0.7 : mean);
}

/** `offset` is the epoch in hand, counted from the night's start. */
export function measureInputs(offset: i32, isBeforeSleep: bool): void {
  const epochs = <f32>(isBeforeSleep ? MID_NIGHT_EPOCH : offset);
  put(INPUTS, 0, 3 * lesser(epochs / 960, 1.1) - 1.5);
  put(INPUTS, 1, 3 * exp(-epochs / 300) - 1);
  put(INPUTS, 2, 4 * exp(-epochs / 120) - 0.5);
  put(INPUTS, 3, 8 * exp(-epochs / 25));
  let input: i32 = ModelShape.ClockInputs;
  for (let channel = 0; channel < countOf(PassField.Channels); channel++) {
    let windows = <u32>load<u16>(channelAt(channel) + <usize>ChannelField.Windows);
    for (let window = 0; windows != 0; window++, windows >>= 1) {
      if (windows & 1) put(INPUTS, input++, throughWindow(present(Series.FirstChannel + channel), windowAt(window)));
    }
  }
}
