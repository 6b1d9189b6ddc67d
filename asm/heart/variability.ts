// Heart rate variability, from the series that `cleanBeats` leaves.
import { at, put, slice } from '../dsp/floats';
import { fluctuationExponent } from '../dsp/fluctuation';
import { ln } from '../dsp/math';
import { largest, quantile, variance } from '../dsp/statistics';
import { welch } from '../dsp/welch';
import { BodyFeature } from '../interface/body-features';
import { Timing } from '../interface/layout';
import { setFeature } from '../state/io';
import { SERIES, SERIES_COUNT, SERIES_HZ, seriesAt } from './beats';
import {
  FIRST,
  HIGH_HZ,
  LEAST_KNOWN_SHARE,
  LONG_COUNT,
  LONG_FROM_S,
  MIDDLE_TO_HZ,
  RESOLUTION,
  SECOND,
  SHORT_COUNT,
  SHORT_FROM_S,
  TOP_HZ,
  binAt,
  describeHighBand,
  drawBreaths,
} from './high-band';
import { sampleEntropy } from './series';

const VERY_LOW_HZ: f32 = 0.005;
const LOW_HZ: f32 = 0.04;
const MIDDLE_FROM_HZ: f32 = 0.09;

/** Carries the last known value over what is missing, and the first one back to the start. */
function mendSeries(): void {
  let first = 0;
  while (isNaN(at(SERIES, first))) first++;
  let held = at(SERIES, first);
  for (let i = 0; i < SERIES_COUNT; i++) {
    if (isNaN(at(SERIES, i))) put(SERIES, i, held);
    else held = at(SERIES, i);
  }
}

/** ln of a band's power, from the spectrum in FIRST. */
function logPower(fromHz: f32, toHz: f32, count: i32): f32 {
  let power: f32 = 0;
  for (let bin = binAt(fromHz, count); bin < binAt(toHz, count); bin++) power += at(FIRST, bin);
  return ln((power * <f32>SERIES_HZ) / <f32>count + 0.01 * RESOLUTION * RESOLUTION);
}

function describeSpectrum(): void {
  welch(seriesAt(LONG_FROM_S), LONG_COUNT, <f32>SERIES_HZ, LONG_COUNT, LONG_COUNT, FIRST, SECOND);
  setFeature(BodyFeature.VeryLowPower, logPower(VERY_LOW_HZ, LOW_HZ, LONG_COUNT));
  describeHighBand();
  const highPower = logPower(HIGH_HZ, TOP_HZ, SHORT_COUNT);
  setFeature(BodyFeature.LowPower, logPower(LOW_HZ, HIGH_HZ, SHORT_COUNT));
  setFeature(BodyFeature.HighPower, highPower);
  setFeature(BodyFeature.MiddleShare, logPower(MIDDLE_FROM_HZ, MIDDLE_TO_HZ, SHORT_COUNT) - highPower);
}

function describeShape(): void {
  const epochCount = Timing.EpochS * SERIES_HZ;
  memory.copy(FIRST, seriesAt(0), (<usize>epochCount) << 2);
  setFeature(BodyFeature.BeatDeviation, ln(sqrt(variance(FIRST, epochCount)) + RESOLUTION));
  setFeature(BodyFeature.BeatRange, ln(largest(FIRST, epochCount) - quantile(FIRST, epochCount, 0) + 2 * RESOLUTION));

  // Once a second, which is about once a beat.
  const seconds = LONG_COUNT / SERIES_HZ;
  for (let i = 0; i < seconds; i++) put(FIRST, i, at(seriesAt(LONG_FROM_S), i * SERIES_HZ));
  setFeature(BodyFeature.BeatFluctuation, fluctuationExponent(FIRST, seconds, 4, 19, SECOND));
  setFeature(
    BodyFeature.BeatEntropy,
    sampleEntropy(slice(FIRST, SHORT_FROM_S - LONG_FROM_S), SHORT_COUNT / SERIES_HZ, RESOLUTION),
  );
}

function hasBeats(): bool {
  let known = 0;
  for (let i = 0; i < SHORT_COUNT; i++) if (!isNaN(at(seriesAt(SHORT_FROM_S), i))) known++;
  return <f32>known >= LEAST_KNOWN_SHARE * <f32>SHORT_COUNT;
}

/** Overwrites the series, so it comes after the pulse. */
export function measureHeartVariability(epoch: i32): void {
  if (hasBeats()) {
    mendSeries();
    describeSpectrum();
    describeShape();
  } else if (drawBreaths(epoch)) describeHighBand();
}
