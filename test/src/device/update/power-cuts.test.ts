// firmware.test.ts cuts the power once in each update. Here it fails again and again, in the bootloader's recovery too.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Random } from '../../../../src/simulator/random.js';
import { Bench } from './bench.js';
import { imageOf, owner } from './images.js';

test('through hundreds of updates on failing power, the device boots, never goes back, and keeps no broken image', async () => {
  const random = new Random(1, 'power cuts');
  const cutWithin = (operations) => bench.power.cutAfter(Math.floor(random.between(0, operations)), () => random.between(0, 1));
  const bench = new Bench(owner.publicKey);
  let kept = '0.1.0';
  const counts = { installed: 0, cuts: 0 };
  for (let release = 1; release <= 250; release++) {
    const version = `1.0.${release}`;
    const fault = random.chance(0.4) ? 'kernels' : undefined;
    const survivePowerCut = (error) => assert.ok(!bench.power.isOn, error);
    cutWithin(18);
    await bench.install(imageOf(version, { fault, bytes: 1024 })).catch(survivePowerCut);
    while (!bench.power.isOn) {
      counts.cuts++;
      bench.power.restore();
      cutWithin(8);
      try {
        bench.boot();
        bench.wait(1000);
      } catch (error) {
        survivePowerCut(error);
      }
    }
    bench.power.restore();
    const status = await bench.client.status();
    assert.notEqual(status.state, 'trial');
    assert.ok(status.version === kept || (status.version === version && !fault), `${status.version} runs after ${kept}`);
    if (status.version !== kept) counts.installed++;
    kept = status.version;
  }
  assert.ok(counts.installed > 20 && counts.cuts > 120, JSON.stringify(counts));
});
