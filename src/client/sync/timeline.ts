import type { AnchorRecord } from '../../protocol/records.js';

/** A clock that is set by less than this had drifted. By more, it was wrong or has been made so. */
const WRONG_S = 900;
/** A time that phones have set on this many days is believed for good. */
const TRUSTED_DAYS = 3;
const DAY_S = 86400;

/** From a boot to the next. Device time passes as real time does within it. */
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
  /** Of the clock that has run without a break up to now. */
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

  /** Puts a briefly wrong clock right: by the next trusted time, or the one before, or else the newest. Call it at the end. */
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

  /** By the run's nearest anchor. Undefined if it has none. */
  measure({ anchors }: Run, deviceS: number): WallTime | undefined {
    const distance = (anchor: AnchorRecord): number => Math.abs(anchor.deviceS - deviceS);
    const nearest = anchors.reduce((best, anchor) => (distance(anchor) <= distance(best) ? anchor : best), anchors[0]);
    return nearest && { unixS: nearest.unixS + deviceS - nearest.deviceS, utcOffsetMin: nearest.utcOffsetMin };
  }

  /** As if no time had passed with the power off: the latest that it can have been or, with no later clock, the earliest. */
  estimate(run: Run, deviceS: number): WallTime | undefined {
    const at = this.#runs.indexOf(run);
    const nearest = [...this.#runs.slice(at), ...this.#runs.slice(0, at).reverse()].find(({ anchors }) => anchors.length > 0);
    return nearest && this.measure(nearest, deviceS);
  }
}
