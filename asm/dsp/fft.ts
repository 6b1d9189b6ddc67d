import { at, put } from './floats';
import { TWO_PI, sin } from './math';

const MAX_FFT: i32 = 512;
const QUARTER: i32 = MAX_FFT >> 2;

/** sin(2π i / MAX_FFT) over three quarters of a turn, which holds the cosines of half a turn too. */
const SINES: usize = memory.data(3 * QUARTER * 4, 16);
let hasSines = false;

function fillSines(): void {
  for (let i = 0; i < 3 * QUARTER; i++) put(SINES, i, sin((TWO_PI * <f32>i) / <f32>MAX_FFT));
  hasSines = true;
}

function swap(a: usize, b: usize): void {
  const value = load<u64>(a);
  store<u64>(a, load<u64>(b));
  store<u64>(b, value);
}

/** Each even place in the first half settles up to three pairs. `place` and `reversed` count bytes. */
function reverseBits(data: usize, bytes: usize): void {
  const half = bytes >> 1;
  for (let place: usize = 0, reversed: usize = 0; place < half; place += 16) {
    swap(data + place + 8, data + reversed + half);
    if (place < reversed) {
      swap(data + place, data + reversed);
      swap(data + place + half + 8, data + reversed + half + 8);
    }
    let bit = half >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed |= bit;
  }
}

function joinPairs(data: usize, end: usize): void {
  for (; data < end; data += 16) {
    const upperReal = load<f32>(data);
    const upperImaginary = load<f32>(data, 4);
    const lowerReal = load<f32>(data, 8);
    const lowerImaginary = load<f32>(data, 12);
    store<f32>(data, upperReal + lowerReal);
    store<f32>(data, upperImaginary + lowerImaginary, 4);
    store<f32>(data, upperReal - lowerReal, 8);
    store<f32>(data, upperImaginary - lowerImaginary, 12);
  }
}

/** A radix-4 butterfly on the value at `a`, and the three that follow it at `span` bytes, already turned. */
function butterfly(
  a: usize,
  span: usize,
  bReal: f32,
  bImaginary: f32,
  cReal: f32,
  cImaginary: f32,
  dReal: f32,
  dImaginary: f32,
): void {
  const aReal = load<f32>(a);
  const aImaginary = load<f32>(a, 4);
  const evenSumReal = aReal + bReal;
  const evenSumImaginary = aImaginary + bImaginary;
  const evenGapReal = aReal - bReal;
  const evenGapImaginary = aImaginary - bImaginary;
  const oddSumReal = cReal + dReal;
  const oddSumImaginary = cImaginary + dImaginary;
  const oddGapReal = cReal - dReal;
  const oddGapImaginary = cImaginary - dImaginary;
  store<f32>(a, evenSumReal + oddSumReal);
  store<f32>(a, evenSumImaginary + oddSumImaginary, 4);
  store<f32>(a + span, evenGapReal + oddGapImaginary);
  store<f32>(a + span, evenGapImaginary - oddGapReal, 4);
  store<f32>(a + 2 * span, evenSumReal - oddSumReal);
  store<f32>(a + 2 * span, evenSumImaginary - oddSumImaginary, 4);
  store<f32>(a + 3 * span, evenGapReal - oddGapImaginary);
  store<f32>(a + 3 * span, evenGapImaginary + oddGapReal, 4);
}

/** The first butterfly of each group, whose values need no turning. */
function joinUnturned(first: usize, end: usize, span: usize): void {
  for (let a = first; a < end; a += 4 * span) {
    const b = a + span;
    const c = a + 2 * span;
    const d = a + 3 * span;
    inline.always(butterfly(a, span, at(b, 0), at(b, 1), at(c, 0), at(c, 1), at(d, 0), at(d, 1)));
  }
}

/** In bit-reversed order the second value turns by twice the angle, the third by the angle and the fourth by thrice. */
function joinTurned(first: usize, end: usize, span: usize, angle: i32): void {
  const cSine = at(SINES, angle);
  const cCosine = at(SINES, angle + QUARTER);
  const bSine = at(SINES, 2 * angle);
  const bCosine = at(SINES, 2 * angle + QUARTER);
  const dSine = at(SINES, 3 * angle);
  // The table ends at three quarters of a turn, and half a turn back the sign is the opposite.
  const dCosine = 3 * angle < QUARTER ? at(SINES, 3 * angle + QUARTER) : -at(SINES, 3 * angle - QUARTER);
  let a = first;
  do {
    const bReal = load<f32>(a + span);
    const bImaginary = load<f32>(a + span, 4);
    const cReal = load<f32>(a + 2 * span);
    const cImaginary = load<f32>(a + 2 * span, 4);
    const dReal = load<f32>(a + 3 * span);
    const dImaginary = load<f32>(a + 3 * span, 4);
    inline.always(
      butterfly(
        a,
        span,
        bReal * bCosine + bImaginary * bSine,
        bImaginary * bCosine - bReal * bSine,
        cReal * cCosine + cImaginary * cSine,
        cImaginary * cCosine - cReal * cSine,
        dReal * dCosine + dImaginary * dSine,
        dImaginary * dCosine - dReal * dSine,
      ),
    );
    a += 4 * span;
  } while (a < end);
}

/** In place, on `count` interleaved complex values: a power of two from 4 to MAX_FFT. */
export function fft(data: usize, count: i32): void {
  if (!hasSines) fillSines();
  const end = data + ((<usize>count) << 3);
  reverseBits(data, end - data);
  // Each pass joins four transforms of `length` values. An odd power of two starts with pairs.
  let length = count & 0x55555555 ? 1 : 2;
  if (length == 2) joinPairs(data, end);
  for (; length < count; length <<= 2) {
    const span = (<usize>length) << 3;
    const angleStep = QUARTER / length;
    joinUnturned(data, end, span);
    for (let k = 1; k < length; k++) inline.always(joinTurned(data + ((<usize>k) << 3), end, span, k * angleStep));
  }
}
