import { at, put } from './floats';
import { TWO_PI, sin } from './math';

export const MAX_FFT: i32 = 512;
export const QUARTER: i32 = MAX_FFT >> 2;
const ROOT_OF_HALF: f32 = 0.70710678;

/** sin(2π i / MAX_FFT) over a whole turn. A cosine lies a quarter turn on. */
export const SINES: usize = memory.data(MAX_FFT * 4, 16);
/** Each number under QUARTER with its seven bits reversed. */
const REVERSED: usize = memory.data(QUARTER, 16);
let hasTables = false;

/** `fft` and the functions built on it call this themselves. */
export function prepareFft(): void {
  if (hasTables) return;
  for (let i = 0; i < MAX_FFT; i++) put(SINES, i, sin((TWO_PI * <f32>i) / <f32>MAX_FFT));
  for (let i = 1; i < QUARTER; i++) store<u8>(REVERSED + <usize>i, (reversedIndex(i >> 1) >> 1) | ((i & 1) << 6));
  hasTables = true;
}

/** The seven bits of `index` in reverse order. */
export function reversedIndex(index: i32): i32 {
  return <i32>load<u8>(REVERSED + <usize>index);
}

function swap(a: usize, b: usize): void {
  const value = load<u64>(a);
  store<u64>(a, load<u64>(b));
  store<u64>(b, value);
}

/** Each even place in the first half settles up to three pairs. */
function reverseBits(data: usize, count: i32): void {
  const half = (<usize>count) << 2;
  const stride = MAX_FFT / count;
  let place = data;
  for (let index = 0; index < QUARTER; index += stride, place += 16) {
    const reversed = data + ((<usize>reversedIndex(index)) << 4);
    swap(place + 8, reversed + half);
    if (place < reversed) {
      swap(place, reversed);
      swap(place + half + 8, reversed + half + 8);
    }
  }
}

/** A radix-4 butterfly on four values in bit-reversed order, already turned. Its results go `span` bytes apart. */
export function butterfly(
  into: usize,
  span: usize,
  aReal: f32,
  aImaginary: f32,
  bReal: f32,
  bImaginary: f32,
  cReal: f32,
  cImaginary: f32,
  dReal: f32,
  dImaginary: f32,
): void {
  const evenSumReal = aReal + bReal;
  const evenSumImaginary = aImaginary + bImaginary;
  const evenGapReal = aReal - bReal;
  const evenGapImaginary = aImaginary - bImaginary;
  const oddSumReal = cReal + dReal;
  const oddSumImaginary = cImaginary + dImaginary;
  const oddGapReal = cReal - dReal;
  const oddGapImaginary = cImaginary - dImaginary;
  store<f32>(into, evenSumReal + oddSumReal);
  store<f32>(into, evenSumImaginary + oddSumImaginary, 4);
  store<f32>(into + span, evenGapReal + oddGapImaginary);
  store<f32>(into + span, evenGapImaginary - oddGapReal, 4);
  store<f32>(into + 2 * span, evenSumReal - oddSumReal);
  store<f32>(into + 2 * span, evenSumImaginary - oddSumImaginary, 4);
  store<f32>(into + 3 * span, evenGapReal - oddGapImaginary);
  store<f32>(into + 3 * span, evenGapImaginary + oddGapReal, 4);
}

/** A transform of eight values: their sums in pairs give the even results, and their differences, turned, the odd ones. */
function joinEight(a: usize): void {
  const firstReal = at(a, 0) - at(a, 2);
  const firstImaginary = at(a, 1) - at(a, 3);
  const secondReal = at(a, 4) - at(a, 6);
  const secondImaginary = at(a, 5) - at(a, 7);
  const thirdReal = at(a, 8) - at(a, 10);
  const thirdImaginary = at(a, 9) - at(a, 11);
  const fourthReal = at(a, 12) - at(a, 14);
  const fourthImaginary = at(a, 13) - at(a, 15);
  inline.always(
    butterfly(
      a,
      16,
      at(a, 0) + at(a, 2),
      at(a, 1) + at(a, 3),
      at(a, 4) + at(a, 6),
      at(a, 5) + at(a, 7),
      at(a, 8) + at(a, 10),
      at(a, 9) + at(a, 11),
      at(a, 12) + at(a, 14),
      at(a, 13) + at(a, 15),
    ),
  );
  inline.always(
    butterfly(
      a + 8,
      16,
      firstReal,
      firstImaginary,
      secondImaginary,
      -secondReal,
      ROOT_OF_HALF * (thirdReal + thirdImaginary),
      ROOT_OF_HALF * (thirdImaginary - thirdReal),
      ROOT_OF_HALF * (fourthImaginary - fourthReal),
      -ROOT_OF_HALF * (fourthReal + fourthImaginary),
    ),
  );
}

/** The first butterfly of each group, whose values need no turning. */
function joinUnturned(first: usize, end: usize, span: usize): void {
  for (let a = first; a < end; a += 4 * span) {
    const b = a + span;
    const c = a + 2 * span;
    const d = a + 3 * span;
    inline.always(butterfly(a, span, at(a, 0), at(a, 1), at(b, 0), at(b, 1), at(c, 0), at(c, 1), at(d, 0), at(d, 1)));
  }
}

/**
 * In bit-reversed order the second value turns by twice the angle, the third by the angle and the fourth by thrice. The
 * widest passes have only one group, and so need no loop.
 */
function joinTurned(first: usize, end: usize, span: usize, angle: i32, isOneGroup: bool): void {
  const cSine = at(SINES, angle);
  const cCosine = at(SINES, angle + QUARTER);
  const bSine = at(SINES, 2 * angle);
  const bCosine = at(SINES, 2 * angle + QUARTER);
  const dSine = at(SINES, 3 * angle);
  const dCosine = at(SINES, 3 * angle + QUARTER);
  let a = first;
  do {
    const b = a + span;
    const c = a + 2 * span;
    const d = a + 3 * span;
    inline.always(
      butterfly(
        a,
        span,
        at(a, 0),
        at(a, 1),
        at(b, 0) * bCosine + at(b, 1) * bSine,
        at(b, 1) * bCosine - at(b, 0) * bSine,
        at(c, 0) * cCosine + at(c, 1) * cSine,
        at(c, 1) * cCosine - at(c, 0) * cSine,
        at(d, 0) * dCosine + at(d, 1) * dSine,
        at(d, 1) * dCosine - at(d, 0) * dSine,
      ),
    );
    a += 4 * span;
  } while (!isOneGroup && a < end);
}

/** The butterflies that turn by eighths of a turn, which take fewer products. */
function joinDiagonal(first: usize, end: usize, span: usize): void {
  for (let a = first; a < end; a += 4 * span) {
    const b = a + span;
    const c = a + 2 * span;
    const d = a + 3 * span;
    inline.always(
      butterfly(
        a,
        span,
        at(a, 0),
        at(a, 1),
        at(b, 1),
        -at(b, 0),
        ROOT_OF_HALF * (at(c, 0) + at(c, 1)),
        ROOT_OF_HALF * (at(c, 1) - at(c, 0)),
        ROOT_OF_HALF * (at(d, 1) - at(d, 0)),
        -ROOT_OF_HALF * (at(d, 0) + at(d, 1)),
      ),
    );
  }
}

/** One pass over `count` values: joins each four transforms of `length` values. */
function joinFours(data: usize, count: i32, length: i32): void {
  const end = data + ((<usize>count) << 3);
  const span = (<usize>length) << 3;
  const angleStep = QUARTER / length;
  inline.always(joinUnturned(data, end, span));
  for (let first = data + 8, angle = angleStep; first != data + span; first += 8, angle += angleStep) {
    if (length <= 16 && angle == QUARTER / 2) inline.always(joinDiagonal(first, end, span));
    else inline.always(joinTurned(first, end, span, angle, 8 * length >= MAX_FFT));
  }
}

/** The passes after the first, for an even power of two. Each is compiled with its own constant offsets. */
export function finishEvenFft(data: usize, count: i32): void {
  inline.always(joinFours(data, count, 4));
  if (count > 16) inline.always(joinFours(data, count, 16));
  if (count > 64) inline.always(joinFours(data, count, 64));
}

function finishOddFft(data: usize, count: i32): void {
  inline.always(joinFours(data, count, 8));
  if (count > 32) inline.always(joinFours(data, count, 32));
  if (count > 128) inline.always(joinFours(data, count, 128));
}

/** In place, on `count` interleaved complex values: a power of two from 16 to MAX_FFT. */
export function fft(data: usize, count: i32): void {
  prepareFft();
  const end = data + ((<usize>count) << 3);
  reverseBits(data, count);
  if (count & 0x55555555) {
    inline.always(joinUnturned(data, end, 8));
    finishEvenFft(data, count);
  } else {
    for (let first = data; first != end; first += 64) inline.always(joinEight(first));
    finishOddFft(data, count);
  }
}
