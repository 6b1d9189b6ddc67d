import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { compareInClosedLoop } from '../../../src/lab/pressure/studies.js';
import { replayStudy } from '../../../hosts/node/event-agreement/pressure-replay.js';
import { DEFAULT_PRESSURE_SETTINGS as settings } from '../../../src/device/pressure/settings.js';
import { needsData, root } from '../../support/needs.js';
import { scratchFolder } from '../../support/scratch.js';

const pressure = (...args) => spawnSync(process.execPath, [join(root, 'dist/cli.js'), 'pressure', ...args], { encoding: 'utf8' });

test('in closed loop: fewer events than at a fixed low pressure, a lower mean than at a fixed high one, within limits', () => {
  const [low, , high, ...controlled] = compareInClosedLoop({ seed: 11, hours: 3, settings }, 2);
  assert.ok(low.ahi > 15 && high.ahi < 5, 'the simulated airway responds to pressure');
  for (const { name, runs, ahi, meanPressure, awakePressure } of controlled) {
    assert.ok(ahi < low.ahi / 4, `${name}: AHI ${ahi} against ${low.ahi}`);
    assert.ok(
      meanPressure < high.meanPressure - 3 && awakePressure < meanPressure,
      `${name}: ${meanPressure}, awake ${awakePressure}`,
    );
    for (const run of runs) {
      assert.ok(run.lowest >= settings.lowest && run.highest <= settings.highest);
      assert.ok(run.fastestRisePerMin <= settings.risePerMin && run.fastestFallPerMin <= settings.fallPerMin);
    }
  }
});

test("a replay of a night in several files gives the machine's ventilation, and a target beside its pressure", async (t) => {
  const folder = needsData(t, 'cpap', '20250910');
  if (!folder) return;
  const { table } = await replayStudy([folder], settings, {});
  const [hours, setting, mask, target] = table[1].slice(1).map(Number);
  assert.deepEqual([hours, setting, mask], [5.4, 8, 5.8]);
  assert.ok(target > settings.lowest && target < setting, `the target is ${target}`);
  assert.ok(Number(table[1].at(-1)) < 0.5, 'L/min');
});

test('the command marks simulated nights, keeps names as text, and refuses what it cannot replay', () => {
  const folder = scratchFolder();
  const page = join(folder, 'page.html');
  assert.match(
    pressure('--nights', '1', '--hours', '0.5', '--support', '2', '--out', page).stdout,
    /^SIMULATED.*fixed at 5.*drives no machine/s,
  );
  assert.match(readFileSync(page, 'utf8'), /Simulated data.*Pressure over the night/s);

  const night = join(folder, '<b>night.csv');
  const rows = Array.from({ length: 1500 }, (_, i) => `${i / 25},${Math.sin(i / 16) / 2},${8 + Math.sin(i / 16) / 4}`);
  writeFileSync(night, ['time_s,flow,pressure', ...rows].join('\n'));
  assert.equal(pressure(night, '--out', page).status, 0);
  assert.match(readFileSync(page, 'utf8'), /&#60;b&#62;night/);

  for (const [args, message] of [
    [[night, '--channel', 'pressure=none'], /night\.csv: a replay needs flow and pressure/],
    [['--lowest', '12', '--highest', '8'], /"highest" is 8, not 12 to 20/],
    [['--out', 'page.pdf'], /must end in \.html/],
  ]) {
    const { status, stderr } = pressure(...args);
    assert.equal(status, 1);
    assert.match(stderr, message);
  }
});
