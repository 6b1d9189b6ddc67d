import type { Board, Output, Outputs } from '../board/board.js';
import type { Stage } from '../../protocol/epoch.js';
import type { PortUse } from '../../protocol/settings.js';
import type { SettingsStore } from '../settings/settings-store.js';
import { Alarm, type AlarmTime } from './alarm.js';
import { StageOutputs } from './stage-outputs.js';

const WARNING_LEVEL = 0.2;
const WARNING_BEEPS = 3;

function both(own: Output | undefined, port: Output): Output {
  if (!own) return port;
  return {
    write(level) {
      own.write(level);
      port.write(level);
    },
  };
}

/** Drives the board's outputs from the live stage and the clock. */
export class Room {
  readonly alarm: Alarm;
  readonly #board: Board;
  readonly #store: SettingsStore;
  #outputs: Outputs;
  #portUse: PortUse | undefined;
  #stageOutputs: StageOutputs;
  #stage: Stage | undefined;
  #alarmLevel = 0;
  #warningSteps = 0;
  #wasInNight = false;

  constructor(board: Board, store: SettingsStore) {
    this.alarm = new Alarm(store);
    this.#board = board;
    this.#store = store;
    this.#outputs = board.outputs;
    this.#stageOutputs = new StageOutputs(board.outputs);
  }

  /** The board's own, and what is on its port. */
  get outputs(): Outputs {
    return this.#outputs;
  }

  /** Call it at the boot, and when that setting has changed. */
  followPort(): void {
    const { port, outputs } = this.#board;
    const use = this.#store.settings.port ?? 'switch';
    if (!port || use === this.#portUse) return;
    port.select(use);
    this.#portUse = use;
    const name = use === 'buzzer' ? 'alarm' : 'switch';
    this.#outputs = use === 'nothing' ? outputs : { ...outputs, [name]: both(outputs[name], port) };
    this.#alarmLevel = 0;
    this.#stageOutputs = new StageOutputs(this.#outputs);
    if (this.#stage) this.#stageOutputs.follow(this.#stage);
  }

  beep(): void {
    this.#warningSteps = 2 * WARNING_BEEPS;
  }

  follow(stage: Stage, inNight: boolean): void {
    // Beep at someone who goes to bed while the alarm has no clock. A time estimated from a power cut may be hours out.
    const lacksClock = this.#store.settings.alarm.isEnabled && this.#board.clock.now() === undefined;
    if (inNight && !this.#wasInNight && lacksClock && this.#stage === 'absent') this.beep();
    this.#wasInNight = inNight;
    this.#stage = stage;
    this.alarm.idleUntilMs = 0;
    this.#stageOutputs.follow(stage);
  }

  /** Once a second. Returns whether the alarm has just begun. It goes first, so that no other output's fault can silence it. */
  step(uptimeMs: number, earliestUnixS: number | undefined): boolean {
    const { settings } = this.#store;
    const isDue = uptimeMs >= this.alarm.idleUntilMs && (settings.alarm.isEnabled || this.alarm.isActive);
    const hasBegun = (isDue || this.#alarmLevel > 0 || this.#warningSteps > 0) && this.#stepAlarm(uptimeMs, earliestUnixS);
    this.#stageOutputs.step(settings);
    return hasBegun;
  }

  dismissAlarm(): void {
    try {
      this.alarm.dismiss();
    } finally {
      this.#writeAlarm();
    }
  }

  snoozeAlarm(minutes: number): void {
    this.alarm.snooze(minutes);
    this.#writeAlarm();
  }

  #stepAlarm(uptimeMs: number, earliestUnixS: number | undefined): boolean {
    const wasActive = this.alarm.isActive;
    if (this.#warningSteps > 0) this.#warningSteps--;
    try {
      this.alarm.update(uptimeMs, this.#time(earliestUnixS), this.#stage);
      return !wasActive && this.alarm.isActive;
    } finally {
      this.#writeAlarm();
    }
  }

  #writeAlarm(): void {
    const level = this.#warningSteps % 2 === 1 ? WARNING_LEVEL : this.alarm.level;
    if (level !== this.#alarmLevel) this.#outputs.alarm?.write(level);
    this.#alarmLevel = level;
  }

  #time(earliestUnixS: number | undefined): AlarmTime | undefined {
    const nowMs = this.#board.clock.now();
    if (nowMs !== undefined) return { unixS: nowMs / 1000, isEarliest: false };
    return earliestUnixS === undefined ? undefined : { unixS: earliestUnixS, isEarliest: true };
  }
}
