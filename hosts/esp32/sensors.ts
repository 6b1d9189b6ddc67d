import type { Board, Sensor } from '../../src/device/board.js';
import type { SignalSpec } from '../../src/device/signals.js';
import type { Config } from './config.js';
import { Accelerometer, KnockedRadar, openLis3dh } from './lis3dh.js';
import type { ReadPairs } from './native.js';
import type { Platform, SmBus } from './platform.js';

const SOUND_HZ = 16_000;
/** Just inside the ADC's 12 bits, since the average of a clipped signal and its noise stays short of them. */
const RADAR_RANGE = Object.freeze([16, 4079] as const);

type Sensors = Pick<Board, 'radar' | 'accelerometer' | 'microphone'>;

/** Reads one of the rings that interrupts fill. */
class RingSensor implements Sensor {
  readonly spec: SignalSpec;
  readonly #readPairs: ReadPairs;

  constructor(spec: SignalSpec, readPairs: ReadPairs) {
    this.spec = spec;
    this.#readPairs = readPairs;
  }

  read(into: Float32Array): number {
    // XS gives C the bytes of no wider view.
    const pairs = this.#readPairs(new Uint8Array(into.buffer, into.byteOffset, into.byteLength));
    return this.spec.channels === 2 ? pairs : 2 * pairs;
  }
}

export function openRadar({ native }: Platform, config: Config, rateHz: number): Sensor {
  const [iPin, qPin] = [config.pin('radarIPin'), config.pin('radarQPin')];
  if (iPin === qPin) throw new RangeError('config: radarIPin and radarQPin must differ');
  native.startRadar(iPin, qPin, rateHz, Number(config.choice('radarRingS', ['4', '8', '16', '32'])));
  return new RingSensor({ signal: 'radar', rateHz, channels: 2, range: RADAR_RANGE }, native.readRadar);
}

/** A wrong setting throws. An optional sensor that does not start is reported, and left out. */
export function openSensors(platform: Platform, config: Config, onFault: (part: string, error: unknown) => void): Sensors {
  const { native } = platform;
  const optional = <Part>(part: string, open: () => Part): Part | undefined => {
    try {
      return open();
    } catch (error) {
      onFault(part, error);
      return undefined;
    }
  };

  const radar = openRadar(platform, config, Number(config.choice('radarHz', ['256', '512', '1024'])));
  let microphone: Sensor | undefined;
  if (config.flag('microphone')) {
    const [clock, select, data] = ['Clock', 'Select', 'Data'].map((line) => config.pin(`microphone${line}Pin`));
    microphone = optional('sound', () => {
      native.startMicrophone(clock, select, data, SOUND_HZ);
      return new RingSensor({ signal: 'sound', rateHz: SOUND_HZ, channels: 1 }, native.readMicrophone);
    });
  }

  const place = config.choice('accelerometer', ['mattress', 'body', 'unit', 'none']);
  if (place === 'none') return { radar, microphone };
  const address = config.number('accelerometerAddress', 24, 25);
  const wiring = { data: config.pin('sdaPin'), clock: config.pin('sclPin'), address };
  const useBus = <Part>(use: (bus: SmBus) => Part): Part | undefined =>
    optional('acceleration', () => use(openLis3dh(platform.SMBus, wiring)));
  if (place === 'unit') return { radar: useBus((bus) => new KnockedRadar(radar, bus)) ?? radar, microphone };
  return { radar, microphone, accelerometer: useBus((bus) => new Accelerometer(bus, native.uptimeMs)) };
}
