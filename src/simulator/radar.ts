import { Fan } from './fan.js';
import { DEFAULT_SEED, RADAR_DEFAULTS, type Fault, type RadarOptions, type SceneOptions } from './options.js';
import { BODY_HZ, STEP_S } from './physiology.js';
import { Random, Wander } from './random.js';
import { SpanCursor, writeScript } from './script.js';
import { SimulatedSensor } from './sensor.js';
import { Sleeper, type Scripts } from './sleeper.js';

const LIGHT_MM_PER_NS = 299.792458;
const TOP_COUNT = 4095;
const MIDDLE_COUNT = 2048;
/** Echoes, as shares of the chest's. */
const LIMB_ECHO = 0.35;
const FAN_ECHO = 0.12;
const CLUTTER_COUNTS = 250;
const DRIFT_MEMORY_S = 3600;
/** The drift is thermal, so it is smooth over a minute. */
const DRIFT_SMOOTHING_S = 120;
const SATURATING_GAIN = 40;

const enum Quantity {
  ChestMm,
  ChestEcho,
  LimbMm,
  LimbEcho,
  /** Walls, drift and the second sleeper: all that turns too slowly to need a phase at each sample. */
  BackgroundI,
  BackgroundQ,
  Count,
}

function withDefaults(options: RadarOptions): Required<RadarOptions> {
  const given = Object.entries(options).filter(([name, value]) => name in RADAR_DEFAULTS && value !== undefined);
  return { ...RADAR_DEFAULTS, ...Object.fromEntries(given) };
}

/** A continuous-wave radar: the sum of all echoes, through a mixer, an amplifier and a 12-bit converter. */
export class Radar extends SimulatedSensor {
  readonly carrierGhz: number;
  readonly #settings: Required<RadarOptions>;
  readonly #sleeper: Sleeper;
  readonly #partner: Sleeper | undefined;
  readonly #fan: Fan | undefined;
  readonly #noise: Random;
  readonly #faults: SpanCursor<Fault>;
  readonly #radiansPerMm: number;
  readonly #skewSin: number;
  readonly #skewCos: number;
  readonly #couplingShare: number;
  readonly #clutter: number[];
  readonly #drifts: Wander[];
  readonly #drift: number[];
  /** What the coupling capacitors hold. */
  #heldI = NaN;
  #heldQ = NaN;

  constructor(scripts: Scripts, options: SceneOptions) {
    const settings = withDefaults(options);
    super({ signal: 'radar', rateHz: settings.rateHz, channels: 2, range: [0, TOP_COUNT] }, Quantity.Count);
    const seed = options.seed ?? DEFAULT_SEED;
    const room = new Random(seed, 'room');
    this.carrierGhz = settings.carrierGhz;
    this.#settings = settings;
    this.#sleeper = new Sleeper(scripts, options);
    if (settings.secondSleeper > 0)
      this.#partner = new Sleeper((night) => writeScript({}, seed, `partner ${night}`), { seed }, 'partner');
    if (settings.fan !== 'off') this.#fan = new Fan(new Random(seed, 'fan'), settings.fan === 'oscillating');
    this.#noise = new Random(seed, 'radar noise');
    this.#faults = new SpanCursor(settings.faults);
    this.#radiansPerMm = (4 * Math.PI * settings.carrierGhz) / LIGHT_MM_PER_NS;
    this.#skewSin = settings.gainImbalance * Math.sin((settings.phaseImbalanceDeg * Math.PI) / 180);
    this.#skewCos = settings.gainImbalance * Math.cos((settings.phaseImbalanceDeg * Math.PI) / 180);
    this.#couplingShare = 1 - Math.exp((-2 * Math.PI * settings.acCouplingHz) / settings.rateHz);
    this.#clutter = [0, 1].map(() => room.between(-CLUTTER_COUNTS, CLUTTER_COUNTS));
    this.#drifts = [0, 1].map(() => new Wander(room, DRIFT_MEMORY_S));
    this.#drift = this.#drifts.map(({ value }) => value);
  }

  protected observe(quantities: Float64Array, timeS: number): void {
    const { echoCounts, driftCounts, secondSleeper } = this.#settings;
    const sleeper = this.#sleeper;
    sleeper.step();
    const { nearness, pose, limbMm } = sleeper.posture;
    quantities[Quantity.ChestMm] = sleeper.rangeMm;
    quantities[Quantity.ChestEcho] = echoCounts * nearness * pose.echo;
    quantities[Quantity.LimbMm] = limbMm;
    quantities[Quantity.LimbEcho] = echoCounts * nearness * LIMB_ECHO;

    for (let channel = 0; channel < 2; channel++) {
      if ((timeS * BODY_HZ) % BODY_HZ === 0) this.#drifts[channel].advance(1);
      this.#drift[channel] += (STEP_S / DRIFT_SMOOTHING_S) * (this.#drifts[channel].value - this.#drift[channel]);
      quantities[Quantity.BackgroundI + channel] = this.#clutter[channel] + driftCounts * this.#drift[channel];
    }
    if (!this.#partner) return;
    this.#partner.step();
    const echo = echoCounts * secondSleeper * this.#partner.posture.pose.echo;
    const phase = this.#radiansPerMm * this.#partner.rangeMm;
    quantities[Quantity.BackgroundI] += echo * Math.cos(phase);
    quantities[Quantity.BackgroundQ] += echo * Math.sin(phase);
  }

  protected sample(quantities: Float64Array, timeS: number, into: Float32Array, offset: number): void {
    const { echoCounts, noiseCounts, humHz, humCounts } = this.#settings;
    const fault = this.#faults.at(timeS)?.kind;
    if (Number.isNaN(quantities[Quantity.ChestMm])) {
      into[offset] = into[offset + 1] = NaN;
      return;
    }
    const chest = this.#radiansPerMm * quantities[Quantity.ChestMm];
    const limb = this.#radiansPerMm * quantities[Quantity.LimbMm];
    let i = quantities[Quantity.BackgroundI];
    let q = quantities[Quantity.BackgroundQ];
    if (quantities[Quantity.ChestEcho] > 0) {
      i += quantities[Quantity.ChestEcho] * Math.cos(chest) + quantities[Quantity.LimbEcho] * Math.cos(limb);
      q += quantities[Quantity.ChestEcho] * Math.sin(chest) + quantities[Quantity.LimbEcho] * Math.sin(limb);
    }
    if (this.#fan) {
      this.#fan.moveTo(timeS);
      const echo = FAN_ECHO * echoCounts * this.#fan.echo;
      i += echo * Math.cos(this.#radiansPerMm * this.#fan.rangeMm);
      q += echo * Math.sin(this.#radiansPerMm * this.#fan.rangeMm);
    }
    q = this.#skewCos * q + this.#skewSin * i;

    if (this.#couplingShare > 0) {
      this.#heldI = Number.isNaN(this.#heldI) ? i : this.#heldI + this.#couplingShare * (i - this.#heldI);
      this.#heldQ = Number.isNaN(this.#heldQ) ? q : this.#heldQ + this.#couplingShare * (q - this.#heldQ);
      i -= this.#heldI;
      q -= this.#heldQ;
    }
    if (humHz > 0) {
      // The grid's frequency strays by some 0.02 Hz over minutes.
      const mains = 2 * Math.PI * ((humHz * timeS + 0.6 * Math.sin(timeS / 31)) % 1);
      const hum = humCounts * (Math.sin(mains) + 0.3 * Math.sin(2 * mains + 1));
      i += hum;
      q += 0.8 * hum;
    }
    const gain = fault === 'saturation' ? SATURATING_GAIN : 1;
    into[offset] = convert(gain * (i + noiseCounts * this.#noise.normal()));
    into[offset + 1] = convert(gain * (q + noiseCounts * this.#noise.normal()));
    if (fault === 'deadChannel') into[offset + 1] = MIDDLE_COUNT;
    if (fault === 'gap') into[offset] = into[offset + 1] = NaN;
  }
}

function convert(counts: number): number {
  return Math.max(0, Math.min(TOP_COUNT, Math.floor(MIDDLE_COUNT + counts + 0.5)));
}
