// Real Chromium, on a phone's screen, against the server of `lullwave serve`.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { chromium } from 'playwright-core';
import { startServer } from '../../../hosts/node/serve/server.js';
import { writeBackup } from '../../../hosts/phone/data/backup.js';
import { needsTool } from '../../support/needs.js';

/** Only a failure waits this long. Set the variable lower while working on a test. */
const PATIENCE_MS = Number(process.env.LULLWAVE_PATIENCE_MS ?? 120_000);
const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-pings',
  '--no-proxy-server',
];
const ONLY_LOOPBACK = '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1';
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

export function launch(executablePath) {
  return chromium.launch({ executablePath, args: [...QUIET, ONLY_LOOPBACK, '--enable-blink-features=WebBluetooth'] });
}

/** A script that sets a page's clock, which then runs on. */
export const clockAt = (time) =>
  `{ const now = Date.now, shiftMs = ${Date.parse(time)} - now(); Date.now = () => now() + shiftMs; }`;

/** One browser profile with the app open. Every error, policy violation and outside request lands in `faults`. */
export class Phone {
  faults = [];

  static async open(browser, url, { beforeLoad, ...options } = {}) {
    const screen = { viewport: { width: 390, height: 844 }, hasTouch: true, locale: 'en-GB', reducedMotion: 'reduce' };
    const context = await browser.newContext({ ...screen, ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    if (beforeLoad) await context.addInitScript(beforeLoad);
    const phone = Object.assign(new Phone(), { context, page: await context.newPage() });
    context.on('weberror', (error) => phone.faults.push(error.error().stack || String(error.error())));
    context.on('console', (message) => /Content Security Policy/.test(message.text()) && phone.faults.push(message.text()));
    context.on(
      'request',
      (request) =>
        request
          .url()
          .replace(/^blob:/, '')
          .startsWith(url) || phone.faults.push(request.url()),
    );
    await phone.page.goto(url);
    return phone;
  }

  /** The same screen in another tab of this profile. */
  async newTab(beforeLoad) {
    const tab = Object.assign(new Phone(), { ...this, page: await this.context.newPage() });
    if (beforeLoad) await tab.page.addInitScript(beforeLoad);
    await tab.page.goto(this.page.url());
    return tab;
  }

  see(text) {
    return this.page.getByText(text).first().waitFor();
  }

  press(name) {
    return this.page.getByRole('button', { name, exact: true }).click();
  }

  /** Presses a button, and then the one in the question that it raises. */
  async confirm(name, answer) {
    await this.press(name);
    await this.page.getByRole('dialog').getByRole('button', { name: answer, exact: true }).click();
  }

  follow(name) {
    return this.page.getByRole('link', { name }).first().click();
  }

  async go(route, heading) {
    await this.page.evaluate(`location.hash = ${JSON.stringify(`#/${route}`)}`);
    await this.page.getByRole('heading', { level: 1, name: heading }).waitFor();
  }

  pick(label, name, content) {
    return this.page
      .locator('input[type=file]:enabled')
      .and(this.page.getByLabel(label))
      .setInputFiles({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(content) });
  }

  async download(button) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.press(button)]);
    const bytes = readFileSync(await download.path());
    return { name: download.suggestedFilename(), bytes, text: String(bytes) };
  }

  /** Saves the night that is shown, and comes back to it. */
  async exportNight(format) {
    await this.follow(/^Export/);
    const file = await this.download(format);
    await this.follow('Back');
    return file;
  }

  /** Reads the message of a failure, and closes it. */
  async complaint() {
    const text = await this.page.getByRole('dialog').locator('p').textContent();
    await this.press('Close');
    return text;
  }

  async restore(log, savedAt = new Date(0)) {
    await this.go('data', 'Your data');
    await this.pick('Restore a backup', 'backup.json', writeBackup(log.asBackup(), savedAt));
  }

  /** The value beside a name, in a list of facts. */
  async fact(name) {
    const has = this.page.getByText(name, { exact: true });
    return (await this.page.locator('.facts > div', { has }).locator('dd').textContent()).trim();
  }

  /** As the browser's own setting does it. */
  async setTextSize(share) {
    const session = await this.context.newCDPSession(this.page);
    await session.send('Page.enable');
    await session.send('Page.setFontSizes', { fontSizes: { standard: 16 * share } });
  }

  async pair(device) {
    await this.press('Use the virtual device');
    device.pressButton();
    await this.press('Choose device');
    await this.see('Up to date');
  }

  /** The tap that Chrome needs each time the app starts. */
  async connect() {
    await this.press('Connect');
    await this.page.getByRole('button', { name: 'Connect', exact: true }).waitFor({ state: 'detached' });
    await this.page.getByText(/^(Connecting|Out of reach|Fetching)/).waitFor({ state: 'detached' });
  }

  /** With axe-core, in both colour schemes. Nothing may stick out sideways either. */
  async checkAccessibility(what) {
    if (!(await this.page.evaluate('"axe" in window'))) await this.page.evaluate(AXE);
    for (const [colorScheme, options] of [
      ['dark', { runOnly: ['color-contrast'] }],
      ['light', {}],
    ]) {
      await this.page.emulateMedia({ colorScheme });
      const { violations } = await this.page.evaluate(`axe.run(${JSON.stringify({ ...options, resultTypes: ['violations'] })})`);
      const found = violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
      );
      assert.deepEqual(found, [], `${what}, ${colorScheme}`);
    }
    assert.equal(await this.page.evaluate('document.documentElement.scrollWidth - innerWidth'), 0, `${what} is too wide`);
  }
}

/** Undefined if the test has to be skipped. `openPhone` opens a new profile. */
export async function setUp(t, serverOptions = {}) {
  const executablePath = needsTool(t, 'chromium');
  if (!executablePath) return undefined;
  const server = await startServer({ port: 0, ...serverOptions });
  t.after(() => server.close());
  const browser = await launch(executablePath);
  t.after(() => browser.close());
  return {
    browser,
    server,
    host: server.host,
    device: server.host.device,
    openPhone: (options) => Phone.open(browser, server.url, options),
  };
}
