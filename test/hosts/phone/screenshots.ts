// Makes the companion's pictures in docs/images: `npm run build && npx tsx test/hosts/phone/screenshots.ts "$(which chromium)"`.
import { join } from 'node:path';
import { startServer } from '../../../hosts/node/serve/server.js';
import { root } from '../../support/needs.js';
import { launch, Phone } from './browser.js';

const server = await startServer({ port: 0, nights: 7, speed: 0, seed: 3, mtu: 247 });
const { host } = server;
const browser = await launch(process.argv[2]);
const phone = await Phone.open(browser, server.url, { deviceScaleFactor: 2 });
const { page } = phone;

async function shoot(colorScheme) {
  await page.emulateMedia({ colorScheme });
  await page.evaluate('document.fonts.ready');
  return `<img src="data:image/png;base64,${(await page.screenshot()).toString('base64')}">`;
}

async function compose(name, screens) {
  const sheet = await browser.newPage({ viewport: { width: 420 * screens.length, height: 864 } });
  const style =
    'body { display: flex; margin: 0 } img { width: 390px; margin: 0 5px; border: 10px solid #2b2a3d; border-radius: 40px }';
  await sheet.setContent(`<style>${style}</style>${screens.join('')}`);
  await sheet.screenshot({ path: join(root, 'docs/images', name), omitBackground: true });
}

try {
  await phone.pair(host.device);
  await host.advance(3000);
  await phone.go('', /day/);
  await phone.see('Sleep stages');
  const morning = await shoot('light');
  await page.evaluate(
    `scrollBy(0, document.evaluate('//h2[.="Breathing rate"]', document).iterateNext().getBoundingClientRect().y - 64)`,
  );
  const breathing = await shoot('dark');
  await phone.go('trends', 'Trends');
  const trends = await shoot('light');
  await phone.go('tonight', 'Tonight');
  await compose('companion.png', [morning, breathing, trends, await shoot('dark')]);

  await phone.go('placement', 'Placement');
  host.speed = 5;
  await page.locator('.trace[d^="M0 "]').first().waitFor();
  const placement = await shoot('dark');
  host.speed = 0;
  await phone.go('model', 'Sleep model');
  const model = await shoot('dark');
  await phone.go('alarm', 'Alarm');
  await page.getByRole('switch').check();
  await phone.see('Saved on the device');
  const alarm = await shoot('light');
  // On to the alarm's time, on the device and on the phone.
  const morningMs = new Date().setHours(31, 0, 0, 0);
  await page.clock.setFixedTime(morningMs - 60_000);
  await phone.go('device', 'Device');
  await phone.press('Set the clock now');
  await phone.see('The clock is set');
  await page.clock.setFixedTime(morningMs);
  await host.advance(70);
  await phone.see('The alarm is ringing');
  await compose('companion-device.png', [placement, alarm, await shoot('light'), model]);
} finally {
  await browser.close();
  await server.close();
}
