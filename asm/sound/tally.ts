// Counts for each epoch. The analysis runs at most two epochs ahead of the one that is closed.

const KEPT_EPOCHS: i32 = 4;

/** Times are frames from the epoch's start. */
@unmanaged
class Tally {
  missingFrames: i32 = 0;
  flatFrames: i32 = 0;
  clippedFrames: i32 = 0;
  snores: i32 = 0;
  snoreFrames: i32 = 0;
  firstSnoreStart: i32 = 0;
  lastSnoreEnd: i32 = 0;
  totalEnergy: f32 = 0;
  peakEnergy: f32 = 0;
}

const TALLY_BYTES: i32 = 36;
const TALLIES: usize = memory.data(KEPT_EPOCHS * TALLY_BYTES, 16);

export function tallyOf(epoch: i32): Tally {
  return changetype<Tally>(TALLIES + <usize>((epoch & (KEPT_EPOCHS - 1)) * TALLY_BYTES));
}

export function clearTally(epoch: i32): void {
  memory.fill(changetype<usize>(tallyOf(epoch)), 0, TALLY_BYTES);
}
