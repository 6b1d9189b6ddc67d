// The latest breaths, oldest first, by a running number. When epoch k closes they are known up to about 30k + 50 s.

/** Five minutes at 40 a minute, and some more. */
export const KEPT_BREATHS: i32 = 256;
const ENDS: usize = memory.data(KEPT_BREATHS * 4, 16);
const INTERVALS: usize = memory.data(KEPT_BREATHS * 4, 16);
const AMPLITUDES: usize = memory.data(KEPT_BREATHS * 4, 16);
const DISTURBED: usize = memory.data(KEPT_BREATHS, 16);

/** Breath times are integers, since an f32 of seconds grows coarse within days. */
export const TICKS_PER_S: i32 = 64;

let added: i32 = 0;

export function breathCount(): i32 {
  return added;
}

function slot(breath: i32): usize {
  return <usize>(breath & (KEPT_BREATHS - 1));
}

export function oldestBreath(): i32 {
  return max(0, added - KEPT_BREATHS);
}

export function addBreath(endTick: i32, intervalS: f32, amplitude: f32): void {
  const index = slot(added++);
  store<i32>(ENDS + (index << 2), endTick);
  store<f32>(INTERVALS + (index << 2), intervalS);
  store<f32>(AMPLITUDES + (index << 2), amplitude);
  store<u8>(DISTURBED + index, 0);
}

export function breathEndTick(breath: i32): i32 {
  return load<i32>(ENDS + (slot(breath) << 2));
}

/** Seconds since the breath before. NaN where a spoiled second lies between them. */
export function breathInterval(breath: i32): f32 {
  return load<f32>(INTERVALS + (slot(breath) << 2));
}

/** Peak to trough, in the source's own unit. NaN where only breath times are known. */
export function breathAmplitude(breath: i32): f32 {
  return load<f32>(AMPLITUDES + (slot(breath) << 2));
}

export function isDisturbed(breath: i32): bool {
  return load<u8>(DISTURBED + slot(breath)) != 0;
}

export function markDisturbed(breath: i32): void {
  store<u8>(DISTURBED + slot(breath), 1);
}
