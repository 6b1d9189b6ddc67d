// Real pulse through a simulated radar: a scored night's pulse, movement and breaths drive the simulator's body, and the
// device's whole path stages what its radar gives. The stages are real, but the body and the radar are not.
import type { Recording } from '../../files/recording.js';
import { bodyFromRecording, simulateNight } from '../../simulator/index.js';
import { FEATURES } from './features.js';
import { measureNight, type MeasuredNight, type ScoredNight } from './measured-night.js';

/** The recordings share a clock. Each part of the body comes from the first that has it. */
export async function measureThroughRadar(
  night: ScoredNight,
  recordings: readonly Recording[],
  seed: number,
): Promise<MeasuredNight> {
  const bodies = await Promise.all(recordings.map((recording) => bodyFromRecording(recording, night.name)));
  const { chest } = bodies.find((body) => body.chest) ?? {};
  const { pulse } = bodies.find((body) => body.pulse) ?? {};
  return measureNight(night, simulateNight({ ...bodies[0], chest, pulse, seed }).recording);
}

/** A night as it was measured, but with the pulse that the radar found. The simulator's even breathing would teach nothing. */
export function withPulseOf(tracked: MeasuredNight, night: MeasuredNight): MeasuredNight {
  const slots = FEATURES.filter(({ evidence }) => evidence === 'pulse').map(({ slot }) => slot);
  const rows = night.rows.map((row, epoch) => {
    const mixed = row.slice();
    for (const slot of slots) mixed[slot] = tracked.rows[epoch]?.[slot] ?? NaN;
    return mixed;
  });
  return { ...night, rows, simulated: true };
}
