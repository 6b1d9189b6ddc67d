import type { Board } from '../board.js';
import { EPOCH_S, isAsleep, type Epoch } from '../../protocol/epoch.js';
import { Recorder } from '../log/recorder.js';
import { END_ABSENT_EPOCHS } from '../night/tracker.js';
import type { PipelineListener } from '../pipeline/listener.js';
import { Pipeline } from '../pipeline/pipeline.js';
import type { LiveEpoch } from '../../protocol/messages.js';
import type { EndCause, LogRecord } from '../../protocol/records.js';
import { utcOffsetAt } from '../../protocol/zone.js';
import type { SettingsStore } from '../settings/settings-store.js';
import { Staging } from '../settings/staging.js';
import { Sampler } from './sampler.js';

/** Someone who slept in the last 10 minutes counts as asleep: a short waking is no time for a restart. */
const STILL_ASLEEP_EPOCHS = 20;
/** After a cut of unknown length, and until someone is seen asleep, 5 empty minutes end the night. */
const DOUBTFUL_EMPTY_EPOCHS = 10;
/** The trace of an empty bed shows whether it was empty indeed. After 5 minutes it would only push out the night's start. */
const TRACED_EMPTY_EPOCHS = 10;
/** A phone that connects often and brings no news of the time leaves one anchor an hour. */
const ANCHOR_PERIOD_S = 3600;
const STEP_TOLERANCE_S = 5;
/** A boot is logged once it has lasted this long, so that a weak supply that keeps restarting the chip wears no night away. */
const STEADY_S = 60;

/** Samples in, nights in flash out: the part of the firmware that needs no phone and no room. */
export class Monitor {
  readonly recorder: Recorder;
  readonly pipeline: Pipeline;
  readonly sampler: Sampler;
  readonly staging: Staging;
  readonly #board: Board;
  readonly #store: SettingsStore;
  readonly #firstEpoch: number;
  #drainedMs: number;
  #epoch: Epoch | undefined;
  #epochMs = 0;
  #epochsSinceSleep = Infinity;
  #emptyEpochs = 0;
  #isNightInDoubt = false;
  #isBootHeld = true;
  #needsAnchor = false;
  #lastSet = { deviceS: -Infinity, utcOffsetMin: 0 };
  #anchoredOffsetMin: number | undefined;
  /** Unix time less device time, as it was before a cut that lost the clock. */
  #earliestOffsetS: number | undefined;

  constructor(board: Board, store: SettingsStore) {
    this.#board = board;
    this.#store = store;
    this.recorder = new Recorder(board);
    const { firstEpoch, night, anchor } = this.recorder.recovery;
    this.#firstEpoch = firstEpoch;
    const signals = [board.radar, board.accelerometer, board.microphone].flatMap((sensor) => sensor?.spec ?? []);
    this.pipeline = new Pipeline({
      loadKernels: board.loadKernels,
      carrierGhz: board.carrierGhz,
      signals,
      listener: this.#listener(),
      journal: this.recorder.journal,
      firstEpoch,
      isSliced: true,
    });
    this.staging = new Staging(board, store, signals, (choice) => this.pipeline.setStager(choice));
    try {
      this.staging.load();
    } catch (error) {
      board.onFault?.('settings', error);
    }
    this.sampler = new Sampler(board, this.pipeline);
    this.#drainedMs = board.clock.uptimeMs();

    this.#earliestOffsetS = anchor && anchor.unixS - anchor.deviceS;
    if (night?.endCause) this.endNight(night.endCause);
    else if (night) {
      this.#isNightInDoubt = board.clock.now() === undefined;
      if (night.wasAsleep) this.#epochsSinceSleep = 0;
    }
    this.#startRun(firstEpoch);
  }

  /** The newest epoch, in a night or not. */
  get epoch(): Epoch | undefined {
    return this.#epoch;
  }

  get live(): LiveEpoch | undefined {
    const ageS = Math.floor((this.#board.clock.uptimeMs() - this.#epochMs) / 1000);
    return this.#epoch && { epoch: this.#epoch, inNight: this.pipeline.inNight, ageS };
  }

  get isSomeoneAsleep(): boolean {
    return this.pipeline.inNight && this.#epochsSinceSleep < STILL_ASLEEP_EPOCHS;
  }

  /** From a cut in a night that took the clock until the sleeper has left: the Unix time if the cut took no time at all. */
  get earliestUnixS(): number | undefined {
    return this.#earliestOffsetS === undefined ? undefined : this.#earliestOffsetS + this.#deviceS();
  }

  sample(uptimeMs: number): void {
    this.#drainedMs = uptimeMs;
    this.sampler.drain(uptimeMs);
    if (this.#isBootHeld && this.sampler.elapsedS >= STEADY_S) {
      this.#isBootHeld = false;
      this.pipeline.afterJobs(() => this.recorder.release());
    }
    // Only now does device time match the clock: while the sensors' backlog went through, it lagged.
    if (this.#needsAnchor) this.#writeAnchor(false, 0);
    if (this.#isNightInDoubt && this.#emptyEpochs >= DOUBTFUL_EMPTY_EPOCHS) this.endNight('powerOff');
  }

  endNight(cause: EndCause): void {
    this.#isNightInDoubt = false;
    this.pipeline.endNight(cause);
  }

  /** Call it once the zone is stored. */
  setClock(unixS: number): void {
    const { clock } = this.#board;
    const beforeMs = clock.now();
    const stepS = beforeMs === undefined ? 0 : Math.max(-0x7fffffff, Math.min(0x7fffffff, Math.round(unixS - beforeMs / 1000)));
    const utcOffsetMin = utcOffsetAt(this.#store.settings.zone, unixS);
    const deviceS = this.#deviceS();
    const isNews = Math.abs(stepS) > STEP_TOLERANCE_S || utcOffsetMin !== this.#lastSet.utcOffsetMin;
    if (!isNews && deviceS - this.#lastSet.deviceS < ANCHOR_PERIOD_S) return;
    clock.set(1000 * unixS);
    this.#lastSet = { deviceS, utcOffsetMin };
    this.#writeAnchor(true, stepS);
  }

  eraseNights(): void {
    this.pipeline.abandonNight();
    this.recorder.erase();
    this.#lastSet = { deviceS: -Infinity, utcOffsetMin: 0 };
    this.#startRun(Math.floor(this.#deviceS() / EPOCH_S));
    this.recorder.release();
  }

  #deviceS(): number {
    return this.#firstEpoch * EPOCH_S + this.sampler.elapsedS + (this.#board.clock.uptimeMs() - this.#drainedMs) / 1000;
  }

  #startRun(firstEpoch: number): void {
    const anchor = this.#anchor(false, 0);
    const boot: LogRecord = { type: 'boot', firstEpoch, hasClock: anchor !== undefined };
    // After the end of a night that the last run left open.
    this.pipeline.afterJobs(() => this.recorder.hold(anchor ? [boot, anchor] : [boot]));
  }

  #writeAnchor(isSet: boolean, stepS: number): void {
    const anchor = this.#anchor(isSet, stepS);
    if (anchor) this.pipeline.afterJobs(() => this.recorder.write(anchor));
  }

  #anchor(isSet: boolean, stepS: number): LogRecord | undefined {
    const nowMs = this.#board.clock.now();
    this.#needsAnchor = false;
    if (nowMs === undefined) return undefined;
    const unixS = Math.round(nowMs / 1000);
    const utcOffsetMin = (this.#anchoredOffsetMin = utcOffsetAt(this.#store.settings.zone, unixS));
    return { type: 'anchor', deviceS: Math.round(this.#deviceS()), unixS, utcOffsetMin, isSet, stepS };
  }

  #hasOffsetChanged(): boolean {
    const nowMs = this.#board.clock.now();
    return nowMs !== undefined && utcOffsetAt(this.#store.settings.zone, nowMs / 1000) !== this.#anchoredOffsetMin;
  }

  #listener(): PipelineListener {
    const { recorder } = this;
    return {
      onNightStart: (firstEpoch) => {
        recorder.startNight(firstEpoch, this.pipeline.method, this.pipeline.findsEvents);
        this.#needsAnchor = true;
      },
      onEpoch: (epoch, inNight) => {
        if (inNight) recorder.addEpoch(epoch);
        this.#needsAnchor ||= inNight && this.#hasOffsetChanged();
        this.#note(epoch);
      },
      onTrace:
        recorder.trace &&
        ((slot, inNight) => inNight && this.#emptyEpochs <= TRACED_EMPTY_EPOCHS && recorder.trace?.append(slot)),
      onEvent: (event) => this.pipeline.inNight && recorder.addEvent(event),
      onRevision: (index, verdict) => recorder.revise(index, verdict),
      onNightEnd: (night, cause) => {
        recorder.endNight(night, cause);
        this.#isNightInDoubt = false;
        // A night that was only judged to be over may go on: its sleeper may be at the fuse box, and counts on the alarm.
        if (cause !== 'powerOff') this.#earliestOffsetS = undefined;
        this.#epochsSinceSleep = Infinity;
      },
    };
  }

  #note(epoch: Epoch): void {
    this.#epoch = epoch;
    this.#epochMs = this.#drainedMs;
    this.#epochsSinceSleep = isAsleep(epoch.stage) ? 0 : this.#epochsSinceSleep + 1;
    if (epoch.stage !== 'unknown') this.#emptyEpochs = epoch.stage === 'absent' ? this.#emptyEpochs + 1 : 0;
    if (isAsleep(epoch.stage)) this.#isNightInDoubt = false;
    if (this.#emptyEpochs >= END_ABSENT_EPOCHS) this.#earliestOffsetS = undefined;
  }
}
