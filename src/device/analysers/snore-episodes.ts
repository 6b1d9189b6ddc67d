import type { BreathingEvent } from '../../protocol/epoch.js';

/** Longer than most apneas, which snoring goes on around. */
const PAUSE_S = 60;
/** One or two alone are as likely a creak or a word. */
const LEAST_SNORES = 3;
/** An episode is logged when it ends, so a power cut should find it short. */
const LONGEST_S = 1800;
/** Each event takes log space and sync bytes. After a burst of this many, there is one in every `SPACING_S`. */
const BURST = 12;
const SPACING_S = 600;

/** Merges snores into few events: at most 67 in 9 hours. */
export class SnoreEpisodes {
  readonly #emit: (event: BreathingEvent) => void;
  #snores = 0;
  #startS = 0;
  #endS = 0;
  /** When the whole burst is to be had again. */
  #restedAtS = 0;

  constructor(emit: (event: BreathingEvent) => void) {
    this.#emit = emit;
  }

  /** Some snores in a row, later than all before. */
  add(snores: number, startS: number, endS: number): void {
    this.passTime(startS);
    if (this.#snores === 0) this.#startS = startS;
    this.#snores += snores;
    this.#endS = endS;
  }

  /** No snore that is still to come starts before this time. */
  passTime(nowS: number): void {
    const isOver = nowS - this.#endS >= PAUSE_S || this.#endS - this.#startS >= LONGEST_S;
    if (!isOver) return;
    if (this.#snores < LEAST_SNORES) this.#snores = 0;
    else if (this.#restedAtS - nowS <= (BURST - 1) * SPACING_S) {
      this.#restedAtS = Math.max(this.#restedAtS, nowS) + SPACING_S;
      this.finish();
    }
  }

  /** What the end of a recording cuts off might have gone on, so a single snore is enough. */
  finish(): void {
    if (this.#snores === 0) return;
    const startS = Math.max(0, Math.round(this.#startS));
    this.#emit({ type: 'snore', cause: 'obstructive', startS, durationS: Math.max(1, Math.round(this.#endS) - startS) });
    this.#snores = 0;
  }
}
