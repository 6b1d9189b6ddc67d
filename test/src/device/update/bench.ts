// The updater alone on the model of ESP-IDF, with the rest of the firmware played by plain fields.
import { UpdateClient } from '../../../../src/client/update/client.js';
import { inspectImage } from '../../../../src/client/update/inspect.js';
import { NorFlash, PowerSupply } from '../../../../src/simulator/virtual/nor-flash.js';
import { VirtualOta } from '../../../../src/simulator/virtual/ota.js';
import { Updater } from '../../../../src/device/update/updater.js';

export const SLOT_BYTES = 0x8000;

export class Bench {
  power = new PowerSupply();
  now = 0;
  isAsleep = false;
  restarts = 0;
  /** Answers for the self-test, in place of passing. */
  answers = {};

  constructor(publicKey, slotBytes = SLOT_BYTES, target = undefined) {
    const flash = (bytes) => new NorFlash(bytes, this.power);
    this.ota = new VirtualOta({ publicKey, slotBytes, target, flash, ticks: () => this.now | 0 });
    this.boot();
  }

  boot() {
    const { platform, fault } = this.ota.boot();
    this.platform = platform;
    this.updater = new Updater(platform, {
      isSomeoneAsleep: () => this.isAsleep,
      passes: (test) => (test in this.answers ? this.answers[test]() : test !== fault),
      restart: () => {
        this.restarts++;
        this.boot();
      },
    });
    this.connect();
  }

  /** A new link, at the least MTU. */
  connect() {
    const inPieces = (bytes, take) => {
      for (let at = 0; at < bytes.length; at += 20) take(bytes.subarray(at, at + 20));
    };
    const link = this.updater.connect((frame) => inPieces(frame, (piece) => client.receive(piece)));
    const client = new UpdateClient((frame) => inPieces(frame, (piece) => link.receive(piece)));
    this.client = client;
  }

  wait(ms) {
    this.now += ms;
    this.updater.poll();
  }

  /** Leaves the image at the start of its trial. */
  async bootIntoTrial(image) {
    await this.client.upload(image);
    await this.client.test(inspectImage(image).hash);
    await this.client.reset();
    this.wait(1000);
  }

  async install(image) {
    await this.bootIntoTrial(image);
    this.wait(1000);
    return this.client.status();
  }
}
