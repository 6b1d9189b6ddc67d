// What an owner does with a fake chip.
import { UpdateClient } from '../../../src/client/update/client.js';
import { SMP_CHARACTERISTIC, SMP_SERVICE } from '../../../src/protocol/update/smp.js';
import { owner } from '../../src/device/update/images.js';
import { FakeChip } from './fake-chip.js';

export const OWNER_KEY = Buffer.from(owner.publicKey).toString('base64');

export async function pairedChip(config, options) {
  const chip = new FakeChip(config, options);
  chip.pressButton();
  return { chip, ...(await chip.connectPhone()) };
}

export async function liveEpochs(chip, client, seconds) {
  const epochs = [];
  await client.watchLive(({ epoch }) => epochs.push(epoch));
  chip.advance(seconds);
  return epochs;
}

export async function updatesOver(link) {
  const client = new UpdateClient(async (frame) => {
    for (let at = 0; at < frame.length; at += 512) {
      await link.write(SMP_SERVICE, SMP_CHARACTERISTIC, frame.subarray(at, at + 512));
    }
  });
  await link.subscribe(SMP_SERVICE, SMP_CHARACTERISTIC, (value) => client.receive(value));
  return client;
}
