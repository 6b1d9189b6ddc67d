// The published measures as their plain definitions, in double precision. They share no code with the kernels.

export const range = (first, end) => Array.from({ length: end - first }, (_, i) => first + i);
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function centred(values) {
  const centre = mean(values);
  return values.map((value) => value - centre);
}

export const deviation = (values) => Math.sqrt(mean(centred(values).map((value) => value ** 2)));
const dot = (a, b) => sum(b.map((value, i) => a[i] * value));
export const slope = (xs, ys) => dot(centred(xs), ys) / dot(centred(xs), centred(xs));
export const autocorrelation = (values, lag) => dot(values, values.slice(lag)) / dot(values, values);

const areAlike = (series, i, j, length, tolerance) =>
  range(0, length).every((k) => Math.abs(series[i + k] - series[j + k]) <= tolerance);

/** Pincus's. */
export function approximateEntropy(series, order, tolerance) {
  const phi = (length) => {
    const starts = range(0, series.length - length + 1);
    return mean(starts.map((i) => Math.log(mean(starts.map((j) => Number(areAlike(series, i, j, length, tolerance)))))));
  };
  return phi(order) - phi(order + 1);
}

/** Richman and Moorman's, of order 1. */
export function sampleEntropy(series, tolerance) {
  const starts = range(0, series.length - 1);
  const pairs = (length) =>
    sum(starts.map((i) => starts.filter((j) => j > i && areAlike(series, i, j, length, tolerance)).length));
  return Math.log(pairs(1) / pairs(2));
}

/** Peng's detrended fluctuation analysis. */
export function fluctuationExponent(series, boxes) {
  let running = 0;
  const profile = centred(series).map((value) => (running += value));
  const fluctuation = (box) => {
    const times = centred(range(0, box));
    const residuals = range(0, Math.floor(series.length / box)).flatMap((index) => {
      const piece = centred(profile.slice(index * box, (index + 1) * box));
      const trend = slope(times, piece);
      return piece.map((value, i) => value - trend * times[i]);
    });
    return deviation(residuals);
  };
  return slope(boxes.map(Math.log), boxes.map(fluctuation).map(Math.log));
}

/** Welch's estimate of the power in each bin, from Hann segments that overlap by half. */
export function binPowers(series, segment) {
  const window = range(0, segment).map((i) => Math.sin((Math.PI * i) / segment) ** 2);
  const pieces = range(0, Math.floor((2 * series.length) / segment) - 1).map((index) =>
    centred(series.slice((index * segment) / 2, (index * segment) / 2 + segment)).map((value, i) => value * window[i]),
  );
  return range(0, segment / 2 + 1).map((bin) => {
    const waves = [Math.cos, Math.sin].map((wave) => window.map((_, i) => wave((2 * Math.PI * bin * i) / segment)));
    const power = mean(pieces.map((piece) => sum(waves.map((wave) => dot(wave, piece) ** 2))));
    return ((bin % (segment / 2) === 0 ? 1 : 2) * power) / (segment * dot(window, window));
  });
}

/** R at the period, times the mean squared gap between R and the straight line from R(0) to there. */
export function rhythmIntensity(energies, period) {
  const correlations = range(0, period + 1).map((lag) => autocorrelation(centred(energies), lag));
  const peak = correlations[period];
  return peak * mean(correlations.map((value, lag) => (value - (1 + ((peak - 1) * lag) / period)) ** 2));
}

/** The size of a tone of this frequency in a signal that is held for `stepS` at a time. Straight lines give its square. */
export const heldGain = (hz, stepS) => Math.sin(Math.PI * hz * stepS) / (Math.PI * hz * stepS);
