// What a microphone beside the bed hears. The levels are plausible guesses: none was fitted to a recording.
import { SOUND_RATE_HZ } from '../device/pipeline/check-signals.js';
import type { ScoredStage } from './hypnogram.js';
import { DEFAULT_SEED, type SceneOptions } from './options.js';
import { STEP_S } from './physiology.js';
import { Random, Wander } from './random.js';
import { SimulatedSensor } from './sensor.js';
import { Sleeper, type Scripts } from './sleeper.js';

/** RMS, of full scale. */
const ROOM_NOISE = 0.0006;
/** The share of the room's noise that a sample keeps from the last, and the microphone's own hiss beside it. */
const RUMBLE_MEMORY = 0.9;
const HISS = 0.15;
const FAN_GAIN = 2;
const FAN_HUM_HZ = 120;
const FAN_SWING_S = 14;
const USUAL_FLOW_L_PER_S = 0.45;
/** The airway narrows in sleep, which makes breathing louder. */
const LOUDNESS: Readonly<Record<ScoredStage, number>> = { W: 0.65, N1: 0.85, N2: 1, N3: 1.1, R: 0.95 };
/** The palate flaps once the flow passes this share of the usual. */
const SNORING_FLOW = 0.35;
/** The bedding's rustle for each g of shaking. */
const RUSTLE_PER_G = 0.15;

const enum Level {
  Inhale,
  Exhale,
  Snore,
  SnoreHz,
  Rustle,
  Room,
  Count,
}

/** Two poles. White noise keeps about its power. */
class Resonator {
  readonly #feedback: number;
  readonly #damping: number;
  readonly #gain: number;
  #last = 0;
  #beforeLast = 0;

  constructor(centreHz: number, widthHz: number) {
    const radius = Math.exp((-Math.PI * widthHz) / SOUND_RATE_HZ);
    const angle = (2 * Math.PI * centreHz) / SOUND_RATE_HZ;
    this.#feedback = 2 * radius * Math.cos(angle);
    this.#damping = radius * radius;
    this.#gain = 2 * Math.sin(angle) * Math.sqrt(1 - radius);
  }

  ring(input: number): number {
    const output = this.#gain * input + this.#feedback * this.#last - this.#damping * this.#beforeLast;
    this.#beforeLast = this.#last;
    return (this.#last = output);
  }
}

/** Breaths are turbulence in the airway, snores are flaps of the palate, and movements rustle. */
export class Microphone extends SimulatedSensor {
  readonly #sleeper: Sleeper;
  readonly #noise: Random;
  readonly #events: Random;
  readonly #fan: SceneOptions['fan'];
  readonly #breathLevel: number;
  readonly #exhaleShare: number;
  readonly #snoreLevel: number;
  readonly #snoreHz: number;
  readonly #nose: Resonator;
  readonly #mouth: Resonator;
  readonly #throat: Resonator;
  readonly #pitchWander: Wander;
  readonly #roomWander: Wander;
  #loudness = 1;
  #flapPhase = 0;
  #rumble = 0;

  constructor(scripts: Scripts, options: SceneOptions) {
    super({ signal: 'sound', rateHz: SOUND_RATE_HZ, channels: 1 }, Level.Count);
    const random = (purpose: string): Random => new Random(options.seed ?? DEFAULT_SEED, purpose);
    const voice = random('voice');
    const usualDb = voice.between(3, 18);
    this.#sleeper = new Sleeper(scripts, options);
    this.#noise = random('microphone noise');
    this.#events = random('sounds');
    this.#fan = options.fan ?? 'off';
    this.#breathLevel = ROOM_NOISE * 10 ** ((options.breathDb ?? usualDb) / 20);
    this.#exhaleShare = voice.between(0.3, 1.2);
    this.#snoreLevel = ROOM_NOISE * 10 ** (voice.between(24, 38) / 20);
    this.#snoreHz = voice.between(35, 110);
    this.#nose = new Resonator(voice.between(900, 2200), 900);
    this.#mouth = new Resonator(voice.between(450, 900), 500);
    this.#throat = new Resonator(voice.between(110, 300), 70);
    this.#pitchWander = new Wander(this.#events, 2);
    this.#roomWander = new Wander(this.#events, 120);
  }

  protected observe(levels: Float64Array, timeS: number): void {
    this.#sleeper.step();
    const { lungs, posture, stage, isSnoring } = this.#sleeper;
    this.#loudness += (STEP_S / 20) * (LOUDNESS[stage] - this.#loudness);
    // The radar's echo stands for how far the sleeper faces the unit.
    const reach = posture.weightOnBed * posture.pose.echo;
    const flow = lungs.flow / USUAL_FLOW_L_PER_S;
    const turbulence = reach * this.#loudness * this.#breathLevel * Math.abs(flow) ** 1.5;
    const swing = this.#fan === 'oscillating' ? 0.3 * Math.sin((2 * Math.PI * timeS) / FAN_SWING_S) : 0;
    levels[Level.Inhale] = flow > 0 ? turbulence : 0;
    levels[Level.Exhale] = flow < 0 ? turbulence * this.#exhaleShare : 0;
    levels[Level.Snore] = isSnoring ? reach * this.#snoreLevel * Math.max(0, flow - SNORING_FLOW) : 0;
    levels[Level.SnoreHz] = this.#snoreHz * Math.exp(0.1 * this.#pitchWander.advance(STEP_S));
    levels[Level.Rustle] = posture.shaking > 0 ? this.#events.logNormal(RUSTLE_PER_G * posture.shaking, 0.8) : 0;
    levels[Level.Room] =
      ROOM_NOISE * (this.#fan === 'off' ? 1 : FAN_GAIN) * (1 + swing + 0.08 * this.#roomWander.advance(STEP_S));
  }

  protected sample(levels: Float64Array, timeS: number, into: Float32Array, offset: number): void {
    const air = this.#noise.normal();
    const other = this.#noise.normal();
    this.#rumble = RUMBLE_MEMORY * this.#rumble + 0.436 * other;
    let sound = levels[Level.Room] * (this.#rumble + HISS * air) + levels[Level.Rustle] * other;
    if (this.#fan !== 'off') sound += ROOM_NOISE * Math.sin(2 * Math.PI * FAN_HUM_HZ * timeS);
    const hiss = this.#nose.ring(air);
    sound += levels[Level.Inhale] * hiss + levels[Level.Exhale] * this.#mouth.ring(air);
    if (levels[Level.Snore] > 0) sound += levels[Level.Snore] * this.#flap(levels[Level.SnoreHz], hiss);
    into[offset] = Math.max(-1, Math.min(1, sound));
  }

  /** Each flap knocks on the throat, and lets a puff of air through. */
  #flap(rateHz: number, hiss: number): number {
    this.#flapPhase += rateHz / SOUND_RATE_HZ;
    let knock = 0;
    if (this.#flapPhase >= 1) {
      this.#flapPhase = 0.04 * this.#noise.normal();
      knock = this.#noise.logNormal(Math.sqrt(SOUND_RATE_HZ / rateHz), 0.25);
    }
    return this.#throat.ring(knock) + 0.4 * (1 - this.#flapPhase) ** 3 * hiss;
  }
}
