import { Firmware } from '../../src/device/firmware/firmware.js';
import { createBoard } from './board.js';
import { watchButton } from './button.js';
import { Config } from './config.js';
import { printRadar } from './first-light.js';
import type { Platform } from './platform.js';

/** An error that leaves this, or a timer's callback, makes Moddable restart the chip: the night goes on, a trial ends. */
export function start(platform: Platform, values: Readonly<Record<string, unknown>>): void {
  const config = new Config(values);
  if (config.flag('firstLight')) return printRadar(platform, config);

  const { Timer, native } = platform;
  const firmware = new Firmware(createBoard(platform, config));
  const buttonPin = config.optionalPin('buttonPin');
  if (buttonPin !== undefined) watchButton(platform, buttonPin, firmware);

  const poll = (): void => {
    // From the poll's start, since the accelerometer's buffer lasts little longer than the wait.
    const dueMs = native.uptimeMs() + firmware.poll();
    native.tendRadio();
    const waitMs = Math.max(1, dueMs - native.uptimeMs());
    Timer.schedule(timer, waitMs, waitMs);
  };
  const timer = Timer.set(poll, 0);
}
