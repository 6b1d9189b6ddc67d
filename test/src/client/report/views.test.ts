import assert from 'node:assert/strict';
import { test } from 'node:test';
import axe from 'axe-core';
import fc from 'fast-check';
import { chromium } from 'playwright-core';
import { linePath, timeTicks, valueRange } from '../../../../src/client/charts/geometry.js';
import { renderPage } from '../../../../src/client/report/page.js';
import { renderTerminal } from '../../../../hosts/node/report/terminal.js';
import { needsTool } from '../../../support/needs.js';
import { ODD_RESULTS, resultOf, SHORT_NIGHT, TWO_NIGHTS } from './results.js';

const about = { title: 'night.csv', startTime: '2026-01-31T23:58:00' };

test('a missing value breaks the line, and a lone one still shows', () => {
  assert.equal(
    linePath([1, 2, null, 3, null], (value) => value),
    'M0 1L0.5 1L1.5 2H2M3 3L3.5 3H4',
  );
});

test('an axis holds its values, and has a few ticks inside it', () => {
  const rates = fc.array(fc.double({ min: 0, max: 1e9, noNaN: true }), { minLength: 1 });
  fc.assert(
    fc.property(rates, (values) => {
      const [low, high] = valueRange(values);
      return low < high && values.every((value) => value >= low && value <= high);
    }),
    { seed: 1 },
  );
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 40_320 }), fc.nat(86_399), (epochs, clockS) => {
      const ticks = timeTicks({ fromS: 0, toS: 30 * epochs, clockS }, 6);
      return ticks.length >= 1 && ticks.length <= 6 && ticks.every(({ share }) => share >= 0 && share <= 1);
    }),
    { seed: 1 },
  );
});

test('the terminal draws each stage in its row and at its time', () => {
  const lines = renderTerminal(resultOf('WWLLLDDRR?'), { title: 'night', colour: false, columns: 30 }).split('\n');
  assert.deepEqual(lines.slice(3, 8), [
    'Awake    ████',
    'REM                    ████',
    'Light        ██████',
    'Deep               ████',
    'Unknown                    ██',
  ]);
  assert.ok(lines.includes('3.5 min asleep'));
});

test('the terminal fits its width, and says what is simulated or unknown', () => {
  for (const [name, result] of Object.entries(ODD_RESULTS)) {
    for (const columns of [50, 80, 132]) {
      const text = renderTerminal(result, { ...about, colour: false, columns });
      assert.ok(
        text.split('\n').every((line) => line.length <= columns),
        `${name} in ${columns} columns:\n${text}`,
      );
      assert.doesNotMatch(text, /NaN|undefined|null/);
    }
  }
  const render = (result) => renderTerminal(result, { ...about, colour: false });
  assert.match(render(SHORT_NIGHT), /SIMULATED[^]*Unknown for 30 s: samples are missing/);
  assert.doesNotMatch(render({ ...SHORT_NIGHT, simulated: false }), /simulated/i);
  assert.match(render(resultOf('AAA?')), /Nobody was there/);
  assert.match(render(resultOf('A???')), /No usable signal/);
  assert.match(render(TWO_NIGHTS), /Night 1[^]*AHI \(screening\) +0\.0[^]*Night 2[^]*AHI \(screening\) +0\.1/);
});

test('a title cannot drive the terminal', () => {
  const [title] = renderTerminal(SHORT_NIGHT, { title: 'a\x1b[2J\r\n\x9b\u202eb', colour: false }).split('\n');
  assert.equal(title, 'a�[2J����b');
});

test('the page in Chromium', async (t) => {
  const executablePath = needsTool(t, 'chromium');
  if (!executablePath) return;
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 340, height: 700 } });
  const complaints = [];
  page.on('request', (request) => complaints.push(request.url()));
  page.on('console', (message) => complaints.push(message.text()));

  await t.test('fits a phone, and asks for nothing', async () => {
    for (const [name, result] of Object.entries(ODD_RESULTS)) {
      await page.setContent(renderPage(result, { ...about, title: 'long'.repeat(40) }));
      assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 340, name);
      assert.match(await page.innerText('body'), /Simulated data[^]*not a medical device/);
    }
    assert.deepEqual(complaints, []);
  });

  await t.test('draws wake above the axis, and light, deep and REM ever further below it', async () => {
    await page.setContent(renderPage(resultOf('WLDR'), about));
    const [wake, light, deep, rem] = await page.$$eval('.chart path:has(title)', (bars) =>
      bars.map((bar) => bar.getBoundingClientRect().toJSON()),
    );
    assert.ok(Math.abs(wake.bottom - light.top) < 0.1 && light.bottom < deep.bottom && deep.bottom < rem.bottom);
    assert.ok(wake.width > 40 && Math.abs(wake.right - light.left) < 0.1);
  });

  await t.test('has a chart for what was measured, and no other', async () => {
    const chartsOf = async (result) => {
      await page.setContent(renderPage(result, about));
      return page.$$eval('.chart', (charts) => charts.map((chart) => chart.ariaLabel.split(':')[0]));
    };
    assert.deepEqual(await chartsOf(SHORT_NIGHT), [
      'Sleep stages',
      'Breathing rate',
      'Heart rate',
      'Movement',
      'Signal quality',
      'Breathing events',
    ]);
    assert.deepEqual(await chartsOf(resultOf('AA')), ['Sleep stages', 'Movement']);
  });

  await t.test('keeps a title as text', async () => {
    const title = '</title><b id="x">&amp; "night"';
    await page.setContent(renderPage(SHORT_NIGHT, { title }));
    assert.equal(await page.innerText('h1'), title);
    assert.equal(await page.locator('#x').count(), 0);
  });

  for (const colorScheme of ['light', 'dark']) {
    await t.test(`passes axe in ${colorScheme}`, async () => {
      await page.emulateMedia({ colorScheme });
      await page.setContent(renderPage(TWO_NIGHTS, about));
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate('axe.run()');
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        [],
      );
    });
  }
});

test('a heart rate that few epochs have is not given for the night', () => {
  const print = (letters) => renderTerminal(resultOf(letters), { ...about, colour: false });
  assert.match(print('LLLDDD'), /Heart +55/);
  assert.doesNotMatch(print(`${'L'.repeat(30)}DDD`), /Heart/);
});
