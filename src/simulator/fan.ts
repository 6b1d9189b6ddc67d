import type { Random } from './random.js';

const TURN = 2 * Math.PI;
const BLADES = 3;
/** How far a blade's bright spot travels along the beam, and the housing's, as the head swings. */
const BLADE_TRAVEL_MM = 9;
const SWING_TRAVEL_MM = 25;
/** The motor's speed hunts by this share, with the mains voltage and the draught. */
const SPEED_HUNT = 0.004;
const HUNT_PERIOD_S = 47;

/** A desk fan, as one scatterer that each passing blade moves and brightens. */
export class Fan {
  rangeMm = 0;
  /** About 1. */
  echo = 0;
  readonly #bladeHz: number;
  readonly #swingHz: number;

  constructor(random: Random, isOscillating: boolean) {
    this.#bladeHz = (BLADES * random.between(850, 1450)) / 60;
    this.#swingHz = isOscillating ? 1 / random.between(12, 24) : 0;
  }

  moveTo(timeS: number): void {
    const huntS = ((SPEED_HUNT * HUNT_PERIOD_S) / TURN) * Math.sin((TURN * timeS) / HUNT_PERIOD_S);
    const blade = TURN * ((this.#bladeHz * (timeS + huntS)) % 1);
    const swing = Math.sin(TURN * this.#swingHz * timeS);
    this.rangeMm = (BLADE_TRAVEL_MM / 2) * Math.sin(blade) + SWING_TRAVEL_MM * swing;
    this.echo = (1 + 0.5 * Math.cos(blade)) * (1 - 0.5 * swing * swing);
  }
}
