export function findChestBeats(_epoch: i32): void {}
