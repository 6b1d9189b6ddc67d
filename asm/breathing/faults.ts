// Watches the raw samples for gaps, saturation and dead channels, and flags each second.
import { Flag, addFlags, flags, setFlags } from '../state/timeline';

const GAP_SHARE: f32 = 0.25;
const SATURATED_SHARE: f32 = 0.3;
/** A channel that stands still beside a lively one is dead soon. All may rest for longer, in a noiseless apnea. */
const DEAD_ALONE_S: i32 = 8;
const DEAD_TOGETHER_S: i32 = 30;
/** The extremes that flat tops are compared with reach back one to two of these spans. */
const EXTREMES_S: i32 = 30;
/** In a channel's smallest steps: below this span, equal samples are quantisation. */
const LIVELY_STEPS: f32 = 32;
/** Clipping cuts into a slope, whereas a true peak levels off. */
const ABRUPT_STEPS: f32 = 2.5;

@unmanaged
class Channel {
  last: f32 = 0;
  lastStep: f32 = 0;
  smallestStep: f32 = 0;
  low: f32 = 0;
  high: f32 = 0;
  earlierLow: f32 = 0;
  earlierHigh: f32 = 0;
  stillSeconds: i32 = 0;
  hasChanged: bool = false;
  isOnFlatTop: bool = false;

  isLively(): bool {
    return (
      this.high - this.low > LIVELY_STEPS * this.smallestStep ||
      this.earlierHigh - this.earlierLow > LIVELY_STEPS * this.smallestStep
    );
  }

  /** Returns whether the sample is clipped. */
  watch(value: f32): bool {
    if (value != this.last) {
      const step = (this.lastStep = abs(value - this.last));
      if (step < this.smallestStep) this.smallestStep = step;
      if (value < this.low) this.low = value;
      if (value > this.high) this.high = value;
      this.last = value;
      this.hasChanged = true;
      this.isOnFlatTop = false;
    } else if (this.lastStep > ABRUPT_STEPS * this.smallestStep) {
      const isExtreme = (value >= this.high && value >= this.earlierHigh) || (value <= this.low && value <= this.earlierLow);
      this.isOnFlatTop = findsFlatTops && isExtreme && this.isLively();
      this.lastStep = 0;
    }
    return this.isOnFlatTop || value <= lowRail || value >= highRail;
  }

  endSecond(): void {
    this.stillSeconds = this.hasChanged ? 0 : this.stillSeconds + 1;
    this.hasChanged = false;
    if (second % EXTREMES_S != EXTREMES_S - 1) return;
    this.earlierLow = this.low;
    this.earlierHigh = this.high;
    this.low = this.high = this.last;
  }
}

const CHANNEL_BYTES: usize = 36;
const CHANNELS: usize = memory.data(2 * 36, 16);

let isPair: bool = false;
let findsFlatTops: bool = false;
let lowRail: f32 = NaN;
let highRail: f32 = NaN;
/** Frames a second, and the part of a frame that carries over, in 32.32 fixed point. */
let frameRate: u64 = 0;
let carry: u64 = 0;
let second = 0;
let frames = 0;
let framesLeft = 0;
let missing = 0;
let clipped = 0;

function channel(index: usize): Channel {
  return changetype<Channel>(CHANNELS + index * CHANNEL_BYTES);
}

function beginSecond(): void {
  carry = (carry & 0xffffffff) + frameRate;
  frames = framesLeft = <i32>(carry >> 32);
  missing = clipped = 0;
}

/** The rails are NaN where the converter's range is not known. */
export function startFaults(rateHz: f64, pair: bool, flatTops: bool, low: f32, high: f32): void {
  isPair = pair;
  findsFlatTops = flatTops;
  lowRail = low + 0.0005 * (high - low);
  highRail = high - 0.0005 * (high - low);
  frameRate = <u64>(rateHz * 4294967296.0 + 0.5);
  carry = 0xffff0000;
  for (let index: usize = 0; index < 2; index++) {
    channel(index).smallestStep = channel(index).low = channel(index).earlierLow = Infinity;
    channel(index).high = channel(index).earlierHigh = -Infinity;
    channel(index).last = NaN;
  }
  beginSecond();
}

/** For how many seconds, up to now, a channel has been dead. */
function deadSeconds(): i32 {
  const i = channel(0);
  const q = channel(isPair ? 1 : 0);
  const stiller = i.stillSeconds > q.stillSeconds ? i : q;
  const other = stiller == i ? q : i;
  const isAlone = other.stillSeconds == 0 && (other.isLively() || stiller.stillSeconds >= DEAD_TOGETHER_S);
  // A channel that is stuck at a rail is saturated, unless that is zero volts.
  if (clipped > 0 && !(isAlone && stiller.last == 0)) return 0;
  return stiller.stillSeconds >= (isAlone ? DEAD_ALONE_S : DEAD_TOGETHER_S) ? stiller.stillSeconds : 0;
}

function endFrame(): void {
  if (--framesLeft > 0) return;
  let found = missing > 0 ? Flag.Patched : 0;
  if (<f32>missing > GAP_SHARE * <f32>frames) found |= Flag.Gap;
  if (<f32>clipped > SATURATED_SHARE * <f32>frames) found |= Flag.Saturated;
  setFlags(second, found);
  if (missing < frames) {
    channel(0).endSecond();
    channel(1).endSecond();
    for (let back = min(deadSeconds(), DEAD_TOGETHER_S) - 1; back >= 0; back--) {
      setFlags(second - back, flags(second - back) & ~Flag.Saturated);
      addFlags(second - back, Flag.Dead);
    }
  }
  second++;
  beginSecond();
}

export function watchFrame(i: f32, q: f32): void {
  const isClipped = channel(0).watch(i);
  if ((isPair && channel(1).watch(q)) || isClipped) clipped++;
  endFrame();
}

export function watchMissingFrame(): void {
  missing++;
  endFrame();
}
