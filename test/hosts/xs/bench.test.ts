// Counts of instructions do not depend on the machine's load, so unlike times they can be tested.
import assert from 'node:assert/strict';
import { delimiter, dirname } from 'node:path';
import { test } from 'node:test';
import { compareWithCmsis } from '../../../hosts/node/bench/cmsis.js';
import { measureCost, radarNight } from '../../../hosts/node/bench/pipeline.js';
import { describeFindings } from '../../../hosts/node/bench/report.js';
import { stageOnXs } from '../../../hosts/node/xs/stage-on-xs.js';
import { needsPython } from '../../support/needs.js';
import { needsXs } from '../../support/xs.js';

test('the profile names the kernels, and does not change the count', async (t) => {
  if (!needsXs(t, 'rv32')) return;
  const recording = radarNight(240);
  const { kernels, instructions, kernelInstructions } = await measureCost(recording, 'rv32imafc');
  for (const file of ['dsp/fir', 'dsp/fft', 'dsp/wavelet']) assert.ok(kernels[file] > 0.01 * kernelInstructions, file);
  const { cost } = await stageOnXs(recording, { host: 'rv32' });
  assert.ok(Math.abs(instructions / cost.instructionsPerEpoch - 1) < 0.002, `${instructions}, ${cost.instructionsPerEpoch}`);
});

test("FIR, FFT and atan2 give CMSIS-DSP's results in no more than its instructions", async (t) => {
  const python = needsPython(t, 'pip');
  if (!python || !needsXs(t, 'rv32')) return;
  process.env.PATH = `${dirname(python)}${delimiter}${process.env.PATH}`;
  const jobs = await compareWithCmsis('rv32imafc');
  assert.equal(jobs.length, 6);
  for (const job of jobs) assert.ok(job.differencePpm <= 10 && job.ours <= job.cmsis, JSON.stringify(job));
});

test('a budget that is exceeded, or was not measured, is missed', () => {
  const budgets = [3, 3.5, NaN].map((value) => ({ name: 'time', value, limit: 3, unit: 's' }));
  const text = describeFindings({ title: 'Title', figures: {}, table: [['a'], ['b']], budgets });
  assert.deepEqual(text.match(/^(met|MISSED)/gm), ['met', 'MISSED', 'MISSED']);
});
