// The firmware on the MR60BHA2, with its driver on XS.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { largestModel, Owner } from '../../../hosts/node/bench/owner.js';
import { XsChip } from '../../../hosts/node/xs/firmware-on-xs.js';
import { DEVICE_HEAP } from '../../../hosts/xs/heap.js';
import { needsXs } from '../../support/xs.js';

async function update(owner) {
  await owner.upload('9.0.0');
  await owner.useUpdates((client) => client.reset());
  owner.device.advance(35);
  return (await owner.useUpdates((client) => client.status())).version === '9.0.0';
}

async function sleepAndUpdate(startFirmware) {
  const faults = [
    { kind: 'deadChannel', startS: 600, durationS: 40 },
    { kind: 'gap', startS: 900, durationS: 40 },
  ];
  const owner = new Owner({ scene: { sensor: 'mr60bha2', nightS: 1800, stages: 'light', ahi: 20, faults }, startFirmware });
  await owner.setUp();
  owner.device.advance(4800, 2);
  const nights = await owner.sync();
  const isUpdated = await update(owner);
  owner.checkNoFaults();
  return { nights, isUpdated };
}

test('a night and an update over the empty bed go on XS as on V8', async (t) => {
  if (!needsXs(t)) return;
  const chip = await XsChip.open({ host: 'xs' });
  t.after(() => chip.close());
  const { nights, isUpdated } = await sleepAndUpdate(chip.start);
  assert.ok(isUpdated && nights.length === 1 && nights[0].isFinished && nights[0].events.length > 2);
  assert.deepEqual({ nights, isUpdated }, await sleepAndUpdate());
});

test("a boot in a night, with an installed model, fits the device's heap", async (t) => {
  if (!needsXs(t)) return;
  const chip = await XsChip.open({ host: 'xs', heap: DEVICE_HEAP });
  t.after(() => chip.close());
  const owner = new Owner({ scene: { sensor: 'mr60bha2', eveningS: 0 }, startFirmware: chip.start });
  await owner.setUp();
  owner.device.advance(300);
  await owner.usePhone((client) => client.installModel(largestModel()));
  owner.device.cutPower({ keepsClock: true });
  owner.device.powerOn();
  owner.device.advance(120);
  const { inNight, hasModel } = await owner.usePhone((client) => client.status());
  owner.checkNoFaults();
  assert.ok(inNight && hasModel);
});

test('an update passes its self-test if the module sends frozen values, and fails it if the module is silent', async () => {
  const updateWith = async (kind) => {
    const owner = new Owner({
      scene: { sensor: 'mr60bha2', empty: true, secondSleeper: 0.5, faults: [{ kind, startS: 1, durationS: 900 }] },
    });
    await owner.setUp();
    owner.device.advance(5);
    return update(owner);
  };
  assert.deepEqual([await updateWith('deadChannel'), await updateWith('gap')], [true, false]);
});
