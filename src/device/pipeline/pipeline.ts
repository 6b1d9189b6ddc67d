import { BreathingFeature } from '../../../asm/interface/breathing-features.js';
import { Size, Status, Timing } from '../../../asm/interface/layout.js';
import { BreathingAnalyser, chooseBreathingSignal } from '../analysers/breathing.js';
import { createBodyAnalyser } from '../analysers/body.js';
import { createEventAnalysers } from '../analysers/events.js';
import { createSoundAnalyser } from '../analysers/sound.js';
import { REASONS, type Method } from '../../protocol/epoch.js';
import type { Core } from '../kernels/core.js';
import type { LoadKernels } from '../kernels/module.js';
import { MemoryJournal, type Journal } from '../night/journal.js';
import { rounded } from '../night/summary.js';
import { NightTracker } from '../night/tracker.js';
import type { Signal, SignalSpec } from '../signals.js';
import { chooseStager, type StagerChoice } from '../stagers/choose.js';
import type { Analyser, AnalyserContext, Readings } from './analyser.js';
import { checkSignals } from './check-signals.js';
import { Lane } from './lane.js';
import type { PipelineListener } from './listener.js';

export const DEFAULT_CARRIER_GHZ = 24.125;

export interface PipelineOptions extends StagerChoice {
  readonly loadKernels: LoadKernels;
  readonly signals: readonly SignalSpec[];
  readonly listener: PipelineListener;
  readonly carrierGhz?: number;
  /** If it holds rows, their night goes on: its last row is the epoch before `firstEpoch`. */
  readonly journal?: Journal;
  /** The index of the epoch that the first sample starts. */
  readonly firstEpoch?: number;
}

function measured(value: number, decimals: number): number | null {
  return Number.isNaN(value) ? null : rounded(value, decimals);
}

/** Samples in, epochs out. Neither the size of the pieces nor the order of the signals changes a result. */
export class Pipeline {
  readonly #core: Core;
  readonly #signals: readonly SignalSpec[];
  readonly #listener: PipelineListener;
  readonly #breathing: BreathingAnalyser | undefined;
  readonly #sound: Analyser | undefined;
  readonly #analysers: readonly Analyser[];
  readonly #lanes: readonly Lane[];
  readonly #night: NightTracker;
  readonly #row = new Float32Array(Size.Features);
  readonly #readings: Readings = { heartRate: null, activity: null, snoreS: null };
  readonly #sampleZeroEpoch: number;
  #closedEpochs = 0;
  #isFinished = false;

  constructor(options: PipelineOptions) {
    const { signals, listener, loadKernels, firstEpoch = 0, carrierGhz = DEFAULT_CARRIER_GHZ } = options;
    checkSignals(signals);
    const core = (this.#core = loadKernels('core'));
    this.#signals = signals;
    this.#listener = listener;
    this.#sampleZeroEpoch = firstEpoch;

    const breathingSpec = chooseBreathingSignal(signals);
    const context: AnalyserContext = {
      signals,
      breathingSignal: breathingSpec?.signal,
      carrierGhz,
      loadKernels,
      core,
      emitEvent: (event) => listener.onEvent?.({ ...event, startS: event.startS + firstEpoch * Timing.EpochS }),
    };
    this.#breathing = breathingSpec && new BreathingAnalyser(context, breathingSpec);
    this.#sound = createSoundAnalyser(context);
    const others = [...createEventAnalysers(context), createBodyAnalyser(context), this.#sound];
    this.#analysers = [this.#breathing, ...others].filter((analyser) => analyser !== undefined);
    this.#lanes = signals.map((spec) => new Lane(spec, this.#analysers));
    this.#setBarriers();

    const stager = chooseStager(core, signals, options);
    this.#night = new NightTracker(core, stager, options.journal ?? new MemoryJournal(), listener);
    this.#night.resume(firstEpoch);
  }

  get method(): Method {
    return this.#night.stager.method;
  }

  /** Whether the signals can show breathing events, so that finding none means something. */
  get findsEvents(): boolean {
    return this.#breathing !== undefined;
  }

  get inNight(): boolean {
    return this.#night.inNight;
  }

  /** Takes whole frames. The buffer is free for reuse afterwards. A signal that runs ahead waits for the others. */
  push(signal: Signal, samples: Float32Array): void {
    const lane = this.#lane(signal);
    if (!lane.add(samples)) return;
    this.#advance();
    lane.release(samples);
  }

  /** Stands for frames that were lost. */
  gap(signal: Signal, frames: number): void {
    this.#lane(signal).addGap(frames);
    this.#advance();
  }

  /** Changes the method or model. A night in progress goes on under the new one. */
  setStager(choice: StagerChoice): void {
    this.#night.resume(this.#sampleZeroEpoch + this.#closedEpochs, chooseStager(this.#core, this.#signals, choice));
  }

  /** Ends the night in progress now, with the epochs reported so far. */
  endNight(): void {
    this.#night.end();
  }

  /** The signals are over: reports every full epoch of the longest one, and revises the night. */
  finish(): void {
    if (this.#isFinished) return;
    const endS = Math.max(...this.#lanes.map((lane) => lane.receivedS));
    const epochs = Math.floor(endS / Timing.EpochS + 1e-4);
    for (const lane of this.#lanes) lane.addGap(lane.framesUntil(epochs * Timing.EpochS + Timing.LookaheadS));
    this.#advance();
    for (const analyser of this.#analysers) analyser.finish?.();
    this.#night.end();
    this.#isFinished = true;
  }

  #lane(signal: Signal): Lane {
    if (this.#isFinished) throw new Error('the pipeline has finished');
    for (let i = 0; i < this.#lanes.length; i++) if (this.#lanes[i].spec.signal === signal) return this.#lanes[i];
    throw new RangeError(`the signal "${signal}" was not declared`);
  }

  #advance(): void {
    for (;;) {
      let isReached = true;
      for (let i = 0; i < this.#lanes.length; i++) isReached = this.#lanes[i].deliverToBarrier() && isReached;
      if (!isReached) return;
      const epoch = this.#closedEpochs++;
      this.#setBarriers();
      this.#closeEpoch(epoch);
    }
  }

  #setBarriers(): void {
    for (const lane of this.#lanes) lane.setBarrier((this.#closedEpochs + 1) * Timing.EpochS + Timing.LookaheadS);
  }

  #closeEpoch(epoch: number): void {
    const kernels = this.#core.exports;
    const readings = this.#readings;
    readings.heartRate = readings.activity = readings.snoreS = null;
    kernels.clearRow();
    let canStage = false;
    for (const analyser of this.#analysers) canStage = analyser.closeEpoch(epoch, readings) || canStage;
    // Last, since it leaves out the breathing events that the others found.
    const breathingStatus = this.#breathing?.measureVariability(epoch) ?? this.#sound?.status ?? Status.Gap;
    const status = canStage && breathingStatus !== Status.Absent ? Status.Usable : breathingStatus;
    kernels.writeFeature(BreathingFeature.Status, status);
    kernels.packRow();

    const row = this.#row;
    const index = this.#sampleZeroEpoch + epoch;
    this.#core.read(kernels.rowAddress(), row);
    this.#listener.onFeatures?.(index, row);
    const verdict = this.#night.stage(index, status);
    const isUsable = status === Status.Usable;
    this.#listener.onEpoch?.(
      {
        index,
        ...verdict,
        reason: verdict.stage === 'unknown' ? REASONS[(isUsable ? Status.PoorSignal : status) - Status.Gap] : null,
        breathingRate: measured(row[BreathingFeature.Rate], 1),
        breathDepthMm: measured(row[BreathingFeature.DepthMm], 1),
        heartRate: isUsable ? readings.heartRate : null,
        activity: measured(row[BreathingFeature.Activity], 0) ?? readings.activity,
        quality: measured(row[BreathingFeature.Quality], 2),
        snoreS: isUsable ? readings.snoreS : null,
      },
      this.#night.inNight,
    );
    this.#night.endIfOver();
  }
}
