import { fromAscii } from '../../src/protocol/bytes.js';
import type { Config } from './config.js';
import type { Platform } from './platform.js';
import { openRadar } from './sensors.js';

const RATE_HZ = 64;
const BAUD = 115_200;
/** One line a turn keeps ahead of the radar, and never fills the port's buffer. */
const TURN_MS = 10;

/** Prints the radar's raw signal as lines of `time_s,i,q`, in place of the firmware. A capture may start at any time. */
export function printRadar(platform: Platform, config: Config): void {
  const serial = new platform.Serial({ port: 0, transmit: config.pin('serialPin'), baud: BAUD });
  const radar = openRadar(platform, config, RATE_HZ);
  const frame = new Float32Array(2);
  let frames = 0;
  const print = (): void => {
    const count = radar.read(frame);
    if (count > 0) serial.write(fromAscii(`${(frames / RATE_HZ).toFixed(6)},${frame[0].toFixed(2)},${frame[1].toFixed(2)}\n`));
    frames += Math.abs(count);
    // A repeating timer would make up for late turns in a burst.
    platform.Timer.schedule(timer, TURN_MS, TURN_MS);
  };
  const timer = platform.Timer.set(print, TURN_MS);
}
