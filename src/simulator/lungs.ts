import type { BreathingEvent } from '../protocol/epoch.js';
import { endOf, type Span } from './options.js';
import { STEP_S, type Physiology } from './physiology.js';
import { Wander, type Random } from './random.js';
import { RECOVERY_S } from './script.js';

const TIDAL_LITRES = 0.45;
const CHEYNE_STOKES_CYCLE_S = 60;
/** The drive to breathe is this plus a cosine, and an apnea is a drive under a tenth of the usual. */
const CHEYNE_STOKES_MEAN = 0.65;
const TROUGH_S = Math.round((CHEYNE_STOKES_CYCLE_S * Math.acos(CHEYNE_STOKES_MEAN - 0.1)) / Math.PI);
/** The share of the way to a new depth that one step goes: about a third of a second in all. */
const EASING = 0.09;
/** A narrowed airway caps the flow at this share of the breath's peak. */
const LIMITED_PEAK = 0.6;

/** The central apneas in a stretch of Cheyne-Stokes breathing. */
export function troughsOf(stretch: Span): BreathingEvent[] {
  const apneas: BreathingEvent[] = [];
  let startS = stretch.startS + (CHEYNE_STOKES_CYCLE_S - TROUGH_S) / 2;
  for (; startS + TROUGH_S <= endOf(stretch); startS += CHEYNE_STOKES_CYCLE_S) {
    apneas.push({ type: 'apnea', cause: 'central', startS, durationS: TROUGH_S });
  }
  return apneas;
}

/** Breathes one breath after another, each with its own length, depth and shape. */
export class Lungs {
  /** The chest's movement: 0 breathed out, 1 at the top of a usual breath. */
  chest = 0;
  /** Litres a second, inwards. */
  flow = 0;
  isAirwayOpen = true;
  /** Breaths so far, with the fraction of the present one. */
  breaths = 0;

  readonly #random: Random;
  readonly #baseRate: number;
  readonly #rateWander: Wander;
  readonly #nightWander: Wander;
  readonly #depthWander: Wander;
  #phase: number;
  #periodS: number;
  #inhaleShare = 0.4;
  #depth = 1;
  #effort = 1;
  #passage = 1;
  #targetEffort = 1;
  #targetPassage = 1;
  #isLimited = false;
  #event: BreathingEvent | undefined;
  #severity = 0;

  constructor(random: Random, baseRate: number) {
    this.#random = random;
    this.#baseRate = baseRate;
    this.#rateWander = new Wander(random, 45);
    this.#nightWander = new Wander(random, 5400);
    this.#depthWander = new Wander(random, 20);
    this.#periodS = 60 / baseRate;
    this.#phase = random.between(0, 1);
  }

  step(physiology: Physiology, event: BreathingEvent | undefined, timeS: number): void {
    this.#phase += STEP_S / this.#periodS;
    this.breaths += STEP_S / this.#periodS;
    if (this.#phase >= 1) this.#beginBreath(physiology);
    this.#follow(event, timeS);
    this.#effort += EASING * (this.#targetEffort - this.#effort);
    this.#passage += EASING * (this.#targetPassage - this.#passage);

    // Inhaling is a half cosine. Exhaling is passive: quick at first, and ending in a rest.
    let volume: number;
    let slope: number;
    if (this.#phase < this.#inhaleShare) {
      const angle = (Math.PI * this.#phase) / this.#inhaleShare;
      volume = (1 - Math.cos(angle)) / 2;
      slope = (Math.min(Math.sin(angle), this.#isLimited ? LIMITED_PEAK : 1) * Math.PI) / 2 / this.#inhaleShare;
    } else {
      const done = (this.#phase - this.#inhaleShare) / (1 - this.#inhaleShare);
      const left = 1 - done;
      volume = left * left * left * (1 + 3 * done);
      slope = (-12 * done * left * left * (this.#isLimited ? 0.72 : 1)) / (1 - this.#inhaleShare);
    }
    this.chest = this.#effort * this.#depth * volume;
    this.flow = (this.#passage * this.#depth * TIDAL_LITRES * slope) / this.#periodS;
  }

  #beginBreath(physiology: Physiology): void {
    const random = this.#random;
    const lastS = this.#periodS;
    const drift = physiology.breathWander * this.#rateWander.advance(lastS) + 0.025 * this.#nightWander.advance(lastS);
    const usualS = 60 / (this.#baseRate * physiology.breathingRate * Math.exp(drift));
    const isSigh = !this.#event && random.chance((physiology.sighsPerHour * lastS) / 3600);
    this.#periodS = random.logNormal(usualS, physiology.breathJitter) * (isSigh ? 1.5 : 1);
    this.#phase = ((this.#phase - 1) * lastS) / this.#periodS;
    this.#inhaleShare = 0.39 + 0.025 * random.normal();
    const spread = physiology.depthJitter * Math.SQRT1_2 * (random.normal() + this.#depthWander.advance(lastS));
    this.#depth = physiology.depth * Math.exp(spread) * (isSigh ? 2.2 : 1);
  }

  #aim(effort: number, passage: number): void {
    this.#targetEffort = effort;
    this.#targetPassage = passage;
  }

  #follow(event: BreathingEvent | undefined, timeS: number): void {
    if (event !== this.#event) this.#severity = this.#random.between(0, 1);
    this.#event = event;
    this.isAirwayOpen = true;
    this.#isLimited = false;
    if (!event || event.type === 'snore') return this.#aim(1, 1);
    const done = (timeS - event.startS) / event.durationS;
    if (event.type === 'cheyneStokes') {
      const wave = Math.cos((2 * Math.PI * (timeS - event.startS)) / CHEYNE_STOKES_CYCLE_S);
      const drive = done < 1 ? Math.max(0, CHEYNE_STOKES_MEAN + wave) : 1;
      return this.#aim(drive, drive);
    }
    if (done >= 1) {
      const excess = event.type === 'flowLimitation' ? 0 : event.type === 'hypopnea' ? 0.5 : 0.9;
      const drive = 1 + excess * (1 - (timeS - endOf(event)) / RECOVERY_S);
      return this.#aim(drive, drive);
    }
    if (event.type === 'apnea') {
      this.isAirwayOpen = event.cause === 'central' || event.cause === 'unknown' || (event.cause === 'mixed' && done < 0.5);
      // Against a closed airway, chest and belly move against each other: little net movement, growing with the effort.
      return this.#aim(this.isAirwayOpen ? 0 : (0.08 + 0.2 * this.#severity) * (0.7 + 0.8 * done), 0);
    }
    this.#isLimited = event.type !== 'hypopnea' || event.cause !== 'central';
    if (event.type !== 'hypopnea') return this.#aim(0.95, 1.05);
    const left = 0.35 + 0.25 * this.#severity;
    this.#aim(this.#isLimited ? left + 0.04 : left, this.#isLimited ? left * 1.25 : left);
  }
}
