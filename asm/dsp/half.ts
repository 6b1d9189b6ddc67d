// IEEE 754 half floats. Values past the range clamp to its end, and subnormal ones become zero.

const HALF_NAN: u16 = 0x7e00;
const HALF_LARGEST: u32 = 0x7bff;
const EXPONENT_SHIFT: u32 = (127 - 15) << 23;

export function toHalf(value: f32): u16 {
  if (isNaN(value)) return HALF_NAN;
  const bits = reinterpret<u32>(value);
  const magnitude = bits & 0x7fffffff;
  if (magnitude < EXPONENT_SHIFT + (1 << 23)) return 0;
  return <u16>(((bits >> 16) & 0x8000) | min<u32>((magnitude - EXPONENT_SHIFT + 0x1000) >> 13, HALF_LARGEST));
}

export function fromHalf(half: u16): f32 {
  const magnitude = (<u32>half) & 0x7fff;
  if (magnitude > HALF_LARGEST) return NaN;
  if (magnitude == 0) return 0;
  return reinterpret<f32>((((<u32>half) & 0x8000) << 16) | ((magnitude << 13) + EXPONENT_SHIFT));
}
