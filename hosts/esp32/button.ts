import { HOLD_MS, type Firmware } from '../../src/device/firmware/firmware.js';
import type { Platform } from './platform.js';

const BOUNCE_MS = 30;

type Listener = Pick<Firmware, 'pressButton' | 'holdButton'>;

/** The button connects its pin to ground. */
export function watchButton({ Digital, Timer }: Platform, pin: number, firmware: Listener): void {
  let wasDown = false;
  const idleTimer = (callback: () => void): object => {
    const timer = Timer.set(() => {
      Timer.schedule(timer);
      callback();
    }, HOLD_MS);
    Timer.schedule(timer);
    return timer;
  };
  // Read the pin again: after a stall, this timer may fire before the release has been reported.
  const held = idleTimer(() => input.read() === 0 && firmware.holdButton());
  const settled = idleTimer(() => {
    const isDown = input.read() === 0;
    if (isDown === wasDown) return;
    wasDown = isDown;
    if (!isDown) return Timer.schedule(held);
    Timer.schedule(held, HOLD_MS, HOLD_MS);
    firmware.pressButton();
  });
  const input = new Digital({
    pin,
    mode: Digital.InputPullUp,
    edge: Digital.Rising | Digital.Falling,
    onReadable: () => Timer.schedule(settled, BOUNCE_MS, BOUNCE_MS),
  });
}
