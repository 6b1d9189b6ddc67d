// A sleeper with a collapsible airway (a Starling resistor). Only the stages and a few central apneas are
// scripted. Obstruction depends on the mask pressure, and arousal on the accumulated shortfall in ventilation.
import { EPOCH_S, type BreathingEvent } from '../../protocol/epoch.js';
import type { ScoredStage } from '../../simulator/hypnogram.js';
import { physiologyOf } from '../../simulator/physiology.js';
import { Random, Wander } from '../../simulator/random.js';

const TIDAL_LITRES = 0.5;
const INHALE_SHARE = 0.42;
/** In cmH2O per L/s. Inspiratory flow is limited to (mask pressure - closing pressure) / this. */
const UPSTREAM_RESISTANCE = 8;
/** cmH2O added to the sleeper's closing pressure. The airway's muscles hold it open in wake, and are slackest in REM. */
const CLOSING_BY_STAGE: Readonly<Record<ScoredStage, number>> = { W: -12, N1: -0.5, N2: 0, N3: -1, R: 2 };
const SLACKENING_S = 6;
/** The debt is the shortfall in ventilation, in seconds of normal breathing. It decays with this time constant. */
const DEBT_MEMORY_S = 60;
const AROUSING_DEBT_S: Readonly<Record<ScoredStage, number>> = { W: Infinity, N1: 11, N2: 14, N3: 20, R: 18 };
const DRIVE_PER_DEBT_S = 0.05;
const CENTRAL_APNEAS_PER_HOUR = 0.7;
const HEART_HZ = 1.05;
const HEART_FLOW = 0.02;

export class Patient {
  /** The true apneas and hypopneas: at least 10 s of breaths under 10 % or 70 % of their normal volume. */
  readonly events: BreathingEvent[] = [];
  arousals = 0;

  readonly #stages: readonly ScoredStage[];
  readonly #random: Random;
  readonly #usualPeriodS: number;
  readonly #usualClosing: number;
  readonly #posture: Wander;
  readonly #tone: Wander;
  readonly #rate: Wander;
  #closing = CLOSING_BY_STAGE.W;
  #debtS = 0;
  #arousedUntilS = 0;
  #pausedUntilS = 0;
  #breath = { startS: 0, periodS: 0, dueLitres: 1, triedLitres: 0, inhaledLitres: 1 };
  #low: { startS: number; apneicS: number; isCentral: boolean } | undefined;

  constructor(stages: readonly ScoredStage[], seed: number) {
    const random = (this.#random = new Random(seed, 'airway'));
    this.#stages = stages;
    this.#usualPeriodS = 60 / random.between(12, 16);
    this.#usualClosing = random.between(2, 6);
    this.#posture = new Wander(new Random(seed, 'posture'), 2400);
    this.#tone = new Wander(random, 30);
    this.#rate = new Wander(random, 45);
  }

  /** Returns the flow into the lungs, in L/s. */
  breathe(timeS: number, stepS: number, maskPressure: number): number {
    const stage = this.#stages[Math.floor(timeS / EPOCH_S)] ?? 'W';
    if (timeS >= this.#breath.startS + this.#breath.periodS) this.#beginBreath(timeS, stage);
    const isAwake = stage === 'W' || timeS < this.#arousedUntilS;
    const closing = this.#usualClosing + this.#posture.value + 0.6 * this.#tone.value + CLOSING_BY_STAGE[isAwake ? 'W' : stage];
    this.#closing = isAwake ? closing : this.#closing + ((closing - this.#closing) * stepS) / SLACKENING_S;
    const ceiling = Math.max(0, maskPressure - this.#closing) / UPSTREAM_RESISTANCE;
    const heart = ceiling > 0 ? HEART_FLOW * Math.sin(2 * Math.PI * HEART_HZ * timeS) : 0;

    const breath = this.#breath;
    const inhaleS = INHALE_SHARE * breath.periodS;
    const doneS = timeS - breath.startS;
    if (doneS < inhaleS) {
      const flow = Math.min(ceiling, ((breath.triedLitres * Math.PI) / 2 / inhaleS) * Math.sin((Math.PI * doneS) / inhaleS));
      breath.inhaledLitres += flow * stepS;
      return flow + heart;
    }
    const exhaleS = breath.periodS - inhaleS;
    const done = (doneS - inhaleS) / exhaleS;
    return heart - (12 * breath.inhaledLitres * done * (1 - done) ** 2) / exhaleS;
  }

  #beginBreath(timeS: number, stage: ScoredStage): void {
    const random = this.#random;
    const { startS, periodS, dueLitres, triedLitres, inhaledLitres } = this.#breath;
    const share = inhaledLitres / dueLitres;
    this.#score(startS, timeS, share, triedLitres === 0);
    this.#debtS = Math.max(0, this.#debtS * Math.exp(-periodS / DEBT_MEMORY_S) + periodS * (1 - share));
    if (this.#debtS > AROUSING_DEBT_S[stage] && timeS > this.#arousedUntilS) {
      this.#arousedUntilS = timeS + random.between(8, 14);
      this.arousals++;
    }
    if (stage !== 'W' && random.chance((CENTRAL_APNEAS_PER_HOUR * periodS) / 3600))
      this.#pausedUntilS = timeS + random.between(10, 16);
    this.#posture.advance(periodS);
    this.#tone.advance(periodS);

    const { breathingRate, breathJitter, breathWander, depth, depthJitter } = physiologyOf(stage);
    const usualS = this.#usualPeriodS / breathingRate / Math.exp(breathWander * this.#rate.advance(periodS));
    const due = random.logNormal(TIDAL_LITRES * depth, depthJitter);
    const tried = timeS < this.#pausedUntilS ? 0 : due * (1 + DRIVE_PER_DEBT_S * this.#debtS);
    this.#breath = {
      startS: timeS,
      periodS: random.logNormal(usualS, breathJitter),
      dueLitres: due,
      triedLitres: tried,
      inhaledLitres: 0,
    };
  }

  #score(startS: number, endS: number, share: number, isCentral: boolean): void {
    if (share < 0.7) {
      this.#low ??= { startS, apneicS: 0, isCentral };
      if (share < 0.1) this.#low.apneicS += endS - startS;
      return;
    }
    const low = this.#low;
    this.#low = undefined;
    if (!low || startS - low.startS < 10) return;
    const type = low.apneicS >= 10 ? 'apnea' : 'hypopnea';
    this.events.push({
      type,
      cause: low.isCentral ? 'central' : 'obstructive',
      startS: low.startS,
      durationS: startS - low.startS,
    });
  }
}
