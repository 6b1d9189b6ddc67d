/** Seeded random numbers (mulberry32). Each `purpose` is a stream of its own, so adding a fan leaves the sleeper as is. */
export class Random {
  #state = 0;

  constructor(seed: number, purpose: string) {
    for (const character of `${seed}/${purpose}`) this.#state = this.#bits() ^ character.charCodeAt(0);
  }

  between(low: number, high: number): number {
    return low + ((high - low) * (this.#bits() >>> 0)) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.between(0, 1) < probability;
  }

  /** Unit variance, from the sum of four bytes: fast, and within ±3.5. */
  normal(): number {
    const bits = this.#bits();
    return ((bits & 255) + ((bits >>> 8) & 255) + ((bits >>> 16) & 255) + (bits >>> 24) - 510) / 147.8;
  }

  logNormal(median: number, spread: number): number {
    return median * Math.exp(spread * this.normal());
  }

  #bits(): number {
    this.#state = (this.#state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 15), this.#state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return bits ^ (bits >>> 14);
  }
}

/** A value of unit variance that wanders, and forgets its past over `memoryS` (an Ornstein-Uhlenbeck process). */
export class Wander {
  value: number;
  readonly #random: Random;
  readonly #memoryS: number;

  constructor(random: Random, memoryS: number) {
    this.#random = random;
    this.#memoryS = memoryS;
    this.value = random.normal();
  }

  advance(seconds: number): number {
    const kept = Math.exp(-seconds / this.#memoryS);
    this.value = kept * this.value + Math.sqrt(1 - kept * kept) * this.#random.normal();
    return this.value;
  }
}
