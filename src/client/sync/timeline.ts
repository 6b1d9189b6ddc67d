import type { AnchorRecord } from '../../protocol/records.js';

/** A step of the clock up to this size corrects drift. After a larger one, either the old time or the new one is wrong. */
const WRONG_S = 900;
/** A clock that phones have confirmed on this many different days is trusted, and never corrected afterwards. */
const TRUSTED_DAYS = 3;
const DAY_S = 86400;

/** The time from one boot to the next. Within it, device time advances at the rate of real time. */
export interface Run {
  readonly number: number;
  readonly anchors: AnchorRecord[];
}

/** The anchors between two large steps of a clock. */
interface Stretch {
  /** The sum of the large steps before it. */
  readonly levelS: number;
  readonly anchors: { readonly run: Run; readonly anchor: AnchorRecord }[];
}

export interface WallTime {
  readonly unixS: number;
  readonly utcOffsetMin: number;
}

function isTrusted({ anchors }: Stretch): boolean {
  const days = anchors.filter(({ anchor }) => anchor.isSet).map(({ anchor }) => Math.floor(anchor.unixS / DAY_S));
  return new Set(days).size >= TRUSTED_DAYS;
}

/** Turns device time into wall time, from the boots and anchors of a log in their order. */
export class Timeline {
  readonly #runs: Run[] = [{ number: 0, anchors: [] }];
  /** The stretches since the clock was last lost. */
  #stretches: Stretch[] = [{ levelS: 0, anchors: [] }];

  get run(): Run {
    return this.#runs[this.#runs.length - 1];
  }

  startRun(hasClock: boolean): void {
    if (!hasClock) this.settle();
    this.#runs.push({ number: this.#runs.length, anchors: [] });
  }

  addAnchor(anchor: AnchorRecord): void {
    const { levelS } = this.#stretches[this.#stretches.length - 1];
    if (Math.abs(anchor.stepS) > WRONG_S) this.#stretches.push({ levelS: levelS + anchor.stepS, anchors: [] });
    this.#stretches[this.#stretches.length - 1].anchors.push({ run: this.run, anchor });
  }

  /**
   * Corrects the anchors of each untrusted stretch, by the next trusted stretch, or else the last trusted one, or else the
   * newest. Call it after the last record.
   */
  settle(): void {
    const stretches = this.#stretches;
    const believed = stretches.map(isTrusted);
    let right = stretches[believed.lastIndexOf(true)] ?? stretches[stretches.length - 1];
    const shifts: number[] = [];
    for (let i = stretches.length - 1; i >= 0; i--) {
      if (believed[i]) right = stretches[i];
      shifts[i] = right.levelS - stretches[i].levelS;
    }
    stretches.forEach(({ anchors }, i) => {
      const shiftS = Math.abs(shifts[i]) > WRONG_S ? shifts[i] : 0;
      for (const { run, anchor } of anchors) run.anchors.push({ ...anchor, unixS: anchor.unixS + shiftS });
    });
    this.#stretches = [{ levelS: 0, anchors: [] }];
  }

  /** The wall time by the run's nearest anchor. Undefined if the run has none. */
  measure({ anchors }: Run, deviceS: number): WallTime | undefined {
    const distance = (anchor: AnchorRecord): number => Math.abs(anchor.deviceS - deviceS);
    const nearest = anchors.reduce((best, anchor) => (distance(anchor) <= distance(best) ? anchor : best), anchors[0]);
    return nearest && { unixS: nearest.unixS + deviceS - nearest.deviceS, utcOffsetMin: nearest.utcOffsetMin };
  }

  /** Assumes that power cuts took no time. That gives the latest possible time or, with no later clock, the earliest. */
  estimate(run: Run, deviceS: number): WallTime | undefined {
    const at = this.#runs.indexOf(run);
    const nearest = [...this.#runs.slice(at), ...this.#runs.slice(0, at).reverse()].find(({ anchors }) => anchors.length > 0);
    return nearest && this.measure(nearest, deviceS);
  }
}
