// Single-precision functions. The standard library computes in f64, which every ESP32 emulates in software.

export const PI: f32 = 3.14159265;
export const TWO_PI: f32 = 6.28318531;
const HALF_PI: f32 = 1.57079633;
const LN_2: f32 = 0.69314718;

/** Plain comparisons: WASM's own min and max need a library call on small cores, for their NaN rules. */
export function lesser(a: f32, b: f32): f32 {
  return b < a ? b : a;
}

export function greater(a: f32, b: f32): f32 {
  return b > a ? b : a;
}

export function clamp(value: f32, low: f32, high: f32): f32 {
  return value < low ? low : value > high ? high : value;
}

export function nearest32(value: f32): i32 {
  return <i32>(value < 0 ? value - 0.5 : value + 0.5);
}

/** Within 2e-6 rad. */
export function atan2(y: f32, x: f32): f32 {
  const absX = abs(x);
  const absY = abs(y);
  const isSteep = absY > absX;
  if (!isSteep && absX == 0) return 0;
  const t = isSteep ? absX / absY : absY / absX;
  const s = t * t;
  let angle = t * (0.99997726 + s * (-0.33262347 + s * (0.19354346 + s * (-0.11643287 + s * (0.05265332 - s * 0.0117212)))));
  if (isSteep) angle = HALF_PI - angle;
  if (x < 0) angle = PI - angle;
  return y < 0 ? -angle : angle;
}

export function sin(angle: f32): f32 {
  const halfTurns = nearest32(angle * (1 / PI));
  // π in two parts keeps the remainder exact.
  const x = angle - <f32>halfTurns * 3.140625 - <f32>halfTurns * 0.00096765359;
  const s = x * x;
  const value = x + x * s * (-0.16666667 + s * (0.0083333333 + s * (-0.0001984127 + s * (0.0000027557 - s * 0.0000000247))));
  return halfTurns & 1 ? -value : value;
}

export function cos(angle: f32): f32 {
  return sin(angle + HALF_PI);
}

/** The natural logarithm. Zero and less give about -87, so that features stay finite. */
export function ln(value: f32): f32 {
  if (isNaN(value)) return value;
  // Splits the value into a power of two and a factor from √½ to √2.
  const bits = reinterpret<i32>(greater(value, 1.2e-38));
  const exponent = (bits - 0x3f3504f3) >> 23;
  const factor = reinterpret<f32>(bits - (exponent << 23));
  const t = (factor - 1) / (factor + 1);
  const s = t * t;
  return <f32>exponent * LN_2 + t * (2 + s * (0.66666667 + s * (0.4 + s * (0.28571429 + s * 0.22222222))));
}

export function exp(value: f32): f32 {
  const bounded = clamp(value, -87, 88);
  const exponent = nearest32(bounded * (1 / LN_2));
  const x = bounded - <f32>exponent * 0.693359375 + <f32>exponent * 0.00021219444;
  const series: f32 = 1 + x * (1 + x * (0.5 + x * (0.16666667 + x * (0.041666667 + x * (0.0083333333 + x * 0.0013888889)))));
  return series * reinterpret<f32>((exponent + 127) << 23);
}

export function decibels(powerRatio: f32): f32 {
  return 4.3429448 * ln(powerRatio);
}
