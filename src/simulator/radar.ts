import { Amplifier } from './amplifier.js';
import { Fan } from './fan.js';
import { DEFAULT_SEED, RADAR_DEFAULTS, type Fault, type RadarOptions, type RadarSettings, type SceneOptions } from './options.js';
import { BODY_HZ, STEP_S } from './physiology.js';
import { Random, Wander } from './random.js';
import { Reflectors } from './reflectors.js';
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
  /** The body's echo, relative to the phase of the chest. */
  BodyReal,
  BodyImaginary,
  LimbMm,
  LimbEcho,
  /** Walls, drift and the second sleeper: all that turns too slowly to need a phase at each sample. */
  BackgroundI,
  BackgroundQ,
  Count,
}

function withDefaults(options: RadarOptions): RadarSettings {
  const given = Object.entries(options).filter(([name, value]) => name in RADAR_DEFAULTS && value !== undefined);
  return { ...RADAR_DEFAULTS, ...Object.fromEntries(given) };
}

/** A continuous-wave radar: the sum of all echoes, through a mixer, an amplifier and a 12-bit converter. */
export class Radar extends SimulatedSensor {
  readonly carrierGhz: number;
  readonly #settings: RadarSettings;
  readonly #sleeper: Sleeper;
  readonly #body: Reflectors;
  readonly #partner: { readonly sleeper: Sleeper; readonly body: Reflectors } | undefined;
  readonly #fan: Fan | undefined;
  readonly #noise: Random;
  readonly #faults: SpanCursor<Fault>;
  readonly #radiansPerMm: number;
  readonly #skewSin: number;
  readonly #skewCos: number;
  readonly #amplifiers: Amplifier[];
  readonly #clutter: number[];
  readonly #drifts: Wander[];
  readonly #drift: number[];
  /** A limb seldom moves, so its phase is kept. */
  readonly #limb = { rangeMm: NaN, cos: 0, sin: 0 };

  constructor(scripts: Scripts, options: SceneOptions) {
    const settings = withDefaults(options);
    super({ signal: 'radar', rateHz: settings.rateHz, channels: 2, range: [0, TOP_COUNT] }, Quantity.Count);
    const seed = options.seed ?? DEFAULT_SEED;
    const room = new Random(seed, 'room');
    this.carrierGhz = settings.carrierGhz;
    this.#settings = settings;
    this.#radiansPerMm = (4 * Math.PI * settings.carrierGhz) / LIGHT_MM_PER_NS;
    const bodyOf = (name: string): Reflectors =>
      new Reflectors(new Random(seed, `${name} reflectors`), settings.reflectors, this.#radiansPerMm);
    this.#sleeper = new Sleeper(scripts, options);
    this.#body = bodyOf('sleeper');
    if (settings.secondSleeper > 0) {
      const sleeper = new Sleeper((night) => writeScript({}, seed, `partner ${night}`), { seed }, 'partner');
      this.#partner = { sleeper, body: bodyOf('partner') };
    }
    if (settings.fan !== 'off') this.#fan = new Fan(new Random(seed, 'fan'), settings.fan === 'oscillating');
    this.#noise = new Random(seed, 'radar noise');
    this.#faults = new SpanCursor(settings.faults);
    this.#skewSin = settings.gainImbalance * Math.sin((settings.phaseImbalanceDeg * Math.PI) / 180);
    this.#skewCos = settings.gainImbalance * Math.cos((settings.phaseImbalanceDeg * Math.PI) / 180);
    this.#amplifiers = [0, 1].map(() => new Amplifier(settings.rateHz, options.acCouplingHz));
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
    this.#body.follow(sleeper);
    quantities[Quantity.BodyReal] = echoCounts * nearness * pose.echo * this.#body.real;
    quantities[Quantity.BodyImaginary] = echoCounts * nearness * pose.echo * this.#body.imaginary;
    quantities[Quantity.LimbMm] = limbMm;
    quantities[Quantity.LimbEcho] = echoCounts * nearness * LIMB_ECHO;

    for (let channel = 0; channel < 2; channel++) {
      if ((timeS * BODY_HZ) % BODY_HZ === 0) this.#drifts[channel].advance(1);
      this.#drift[channel] += (STEP_S / DRIFT_SMOOTHING_S) * (this.#drifts[channel].value - this.#drift[channel]);
      quantities[Quantity.BackgroundI + channel] = this.#clutter[channel] + driftCounts * this.#drift[channel];
    }
    if (!this.#partner) return;
    const { sleeper: partner, body } = this.#partner;
    partner.step();
    body.follow(partner);
    const echo = echoCounts * secondSleeper * partner.posture.pose.echo;
    const cos = echo * Math.cos(this.#radiansPerMm * partner.rangeMm);
    const sin = echo * Math.sin(this.#radiansPerMm * partner.rangeMm);
    quantities[Quantity.BackgroundI] += body.real * cos - body.imaginary * sin;
    quantities[Quantity.BackgroundQ] += body.real * sin + body.imaginary * cos;
  }

  protected sample(quantities: Float64Array, timeS: number, into: Float32Array, offset: number): void {
    const { echoCounts, noiseCounts, humHz, humCounts } = this.#settings;
    const fault = this.#faults.at(timeS)?.kind;
    if (Number.isNaN(quantities[Quantity.ChestMm])) {
      into[offset] = into[offset + 1] = NaN;
      return;
    }
    let i = quantities[Quantity.BackgroundI];
    let q = quantities[Quantity.BackgroundQ];
    if (quantities[Quantity.LimbEcho] > 0) {
      const limb = this.#limb;
      if (limb.rangeMm !== quantities[Quantity.LimbMm]) {
        limb.rangeMm = quantities[Quantity.LimbMm];
        limb.cos = Math.cos(this.#radiansPerMm * limb.rangeMm);
        limb.sin = Math.sin(this.#radiansPerMm * limb.rangeMm);
      }
      const cos = Math.cos(this.#radiansPerMm * quantities[Quantity.ChestMm]);
      const sin = Math.sin(this.#radiansPerMm * quantities[Quantity.ChestMm]);
      i +=
        quantities[Quantity.BodyReal] * cos - quantities[Quantity.BodyImaginary] * sin + quantities[Quantity.LimbEcho] * limb.cos;
      q +=
        quantities[Quantity.BodyReal] * sin + quantities[Quantity.BodyImaginary] * cos + quantities[Quantity.LimbEcho] * limb.sin;
    }
    if (this.#fan) {
      this.#fan.moveTo(timeS);
      const echo = FAN_ECHO * echoCounts * this.#fan.echo;
      i += echo * Math.cos(this.#radiansPerMm * this.#fan.rangeMm);
      q += echo * Math.sin(this.#radiansPerMm * this.#fan.rangeMm);
    }
    q = this.#amplifiers[1].pass(this.#skewCos * q + this.#skewSin * i);
    i = this.#amplifiers[0].pass(i);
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
