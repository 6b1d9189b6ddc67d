import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { openRecording } from '../../../../hosts/node/formats/open-recording.js';
import { readReference } from '../../../../hosts/node/formats/reference.js';
import { simulateNight } from '../../../../src/simulator/index.js';
import { needsData, needsPython, root } from '../../../support/needs.js';
import { samplesOf } from '../../../src/simulator/measure.js';

const home = mkdtempSync(join(tmpdir(), 'lullwave-simulate-'));
after(() => rmSync(home, { recursive: true }));

const lullwave = (...words) =>
  spawnSync(process.execPath, [join(root, 'dist/cli.js'), ...words], { cwd: home, encoding: 'utf8' });

function simulate(line, ...more) {
  const { status, stderr } = lullwave('simulate', ...line.split(' '), ...more);
  assert.equal(status, 0, stderr);
}

function refuses(line, cause) {
  const { status, stderr } = lullwave('simulate', ...line.split(' '));
  assert.equal(status, 1);
  assert.match(stderr, cause);
  assert.equal(stderr.trim().split('\n').length, 1);
}

/** With a gap's frames as NaN. */
function filled(recording) {
  function* blocks() {
    for (const block of recording.blocks()) {
      const { channels } = recording.signals.find(({ signal }) => signal === block.signal);
      yield block.samples ? block : { signal: block.signal, samples: new Float32Array(block.gapFrames * channels).fill(NaN) };
    }
  }
  return { signals: recording.signals, blocks };
}

for (const format of ['csv', 'edf']) {
  test(`a night in ${format} reads back as it was simulated`, async () => {
    const flags =
      '--seed 4 --duration 5m --carrier-ghz 60.5 --accelerometer-hz 25 --flow-hz 25 --event mixed,2m,20s --fault gap,3m,15';
    simulate(`${format} --format ${format} --start 2026-01-31T23:00 ${flags}`);
    const night = simulateNight({
      ...{ seed: 4, durationS: 300, carrierGhz: 60.5, accelerometerHz: 25, flowHz: 25 },
      events: [{ type: 'apnea', cause: 'mixed', startS: 120, durationS: 20 }],
      faults: [{ kind: 'gap', startS: 180, durationS: 15 }],
    });
    const read = await openRecording(join(home, format));
    assert.deepEqual([read.simulated, read.carrierGhz, read.startTime], [true, 60.5, '2026-01-31T23:00:00']);
    assert.deepEqual(samplesOf(filled(read)), samplesOf(night.recording));
    for (const signal of ['acceleration', 'flow']) {
      const wanted = samplesOf(night.recording, signal).flat();
      const found = samplesOf(filled(read), signal).flat();
      assert.ok(wanted.every((value, n) => Math.abs(value - found[n]) < 2e-4));
    }
    const { stages, events } = await readReference(join(home, format));
    assert.deepEqual({ stages, events }, { stages: night.stages, events: night.events });
  });
}

test('the radar EDF opens in pyEDFlib', (t) => {
  const python = needsPython(t, 'pyedflib');
  if (!python) return;
  simulate('for-python --format edf --duration 1m');
  const script = 'import pyedflib, sys; print([pyedflib.EdfReader(sys.argv[1]).readSignal(n).tolist() for n in (0, 1)])';
  const { stdout, stderr } = spawnSync(python, ['-c', script, join(home, 'for-python/radar.edf')], { encoding: 'utf8' });
  assert.equal(stderr, '');
  assert.deepEqual(JSON.parse(stdout), samplesOf(simulateNight({ durationS: 60 }).recording));
});

test('real breathing brings its own scoring', async (t) => {
  const source = needsData(t, 'santafe/slp60');
  if (!source) return;
  simulate('real --duration 1h --rate-hz 16 --from', source);
  assert.deepEqual((await readReference(join(home, 'real'))).stages, (await readReference(source)).stages.slice(0, 120));
});

test('only --force replaces a night, and never a real one', () => {
  simulate('twice --duration 1m --accelerometer-hz 25');
  refuses('twice --duration 1m', /not empty.*--force/);
  simulate('twice --duration 1m --format edf --force');
  assert.deepEqual(readdirSync(join(home, 'twice')).sort(), ['events.csv', 'radar.edf', 'stages.csv']);

  mkdirSync(join(home, 'mine'));
  writeFileSync(join(home, 'mine/radar.csv'), 'time_s,i,q\n');
  refuses('mine --duration 1m --force', /radar.csv: it is not marked as simulated/);
  assert.equal(readFileSync(join(home, 'mine/radar.csv'), 'utf8'), 'time_s,i,q\n');
});

test('a scene that cannot be is refused before anything is written', () => {
  refuses('bad --duration soon', /90s, 20m/);
  refuses('bad --duration 15d', /limit of 14 days/);
  refuses('bad --event sneeze,1m,10', /one of obstructive/);
  refuses('bad --event central,1m,30 --event mixed,80,30', /overlaps/);
  refuses('bad --event central,2h,30 --leave 1h', /bed is empty/);
  refuses('bad --duration 1h --leave 2h', /--leave lies past/);
  refuses('bad --start 2026-02-30T23:00', /such as/);
  refuses('bad --format edf --rate-hz 12.5', /whole number/);
  refuses('bad --from night.edf --ahi 5', /cannot be used with/);
  assert.ok(!readdirSync(home).includes('bad'));
});

test('no arguments stage a simulated night, print it and write its report', () => {
  const { status, stdout, stderr } = lullwave();
  assert.equal(status, 0, stderr);
  assert.match(stdout, /SIMULATED[^]*\nREM .*█[^]*\nDeep .*█[^]*\n[5-7] h \d\d min asleep/);
  assert.match(readFileSync(join(home, 'lullwave-report.html'), 'utf8'), /Simulated data[^]*Breathing rate: median/);
});
