/** The amplifier of docs/reference-board.md has two stages, each coupled through 10 µF into 1 MΩ. */
const STAGE_CORNERS_HZ = [0.0159, 0.0159];

/** One channel's coupling capacitors, each a first-order high-pass. They start charged to the first sample. */
export class Amplifier {
  readonly #shares: number[];
  readonly #held: number[];

  /** `cornerHz` gives an amplifier with one such high-pass in place of the documented one; 0 is DC coupling. */
  constructor(rateHz: number, cornerHz?: number) {
    const corners = cornerHz === undefined ? STAGE_CORNERS_HZ : cornerHz > 0 ? [cornerHz] : [];
    this.#shares = corners.map((hz) => 1 - Math.exp((-2 * Math.PI * hz) / rateHz));
    this.#held = corners.map(() => NaN);
  }

  pass(value: number): number {
    const held = this.#held;
    for (let stage = 0; stage < held.length; stage++) {
      held[stage] = Number.isNaN(held[stage]) ? value : held[stage] + this.#shares[stage] * (value - held[stage]);
      value -= held[stage];
    }
    return value;
  }
}
