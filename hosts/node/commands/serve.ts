import { InvalidArgumentError, Option, type Command } from 'commander';
import { numberBetween } from '../cli/input-options.js';
import { withProgress } from '../cli/progress.js';
import type { ServerOptions } from '../serve/server.js';
import { readPublicKey } from '../update/keys.js';
import { SENSORS } from '../../../src/simulator/options.js';
import { LIMITS } from '../../../src/simulator/virtual/gatt-messages.js';
import { LEAST_MTU } from '../../../src/simulator/virtual/peripheral.js';

type Flags = Omit<ServerOptions, 'publicKey'> & { readonly publicKey?: string };

const EXAMPLES = `
Examples:
  lullwave serve
  lullwave serve --nights 7 --speed 30
  lullwave serve --smp-port 1337 --public-key owner.pub.pem --empty-bed`;

function wholeBetween(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = numberBetween(least, most)(text);
    if (!Number.isInteger(value)) throw new InvalidArgumentError('It must be a whole number.');
    return value;
  };
}

async function serve(flags: Flags): Promise<void> {
  const publicKey = flags.publicKey === undefined ? undefined : readPublicKey(flags.publicKey);
  // The other commands start sooner without the WebSocket library.
  const { startServer } = await import('../serve/server.js');
  const { url, smpPort } = await withProgress('Simulating nights', (onProgress) =>
    startServer({ ...flags, publicKey, onProgress }),
  );
  console.log(`The companion, with a virtual device on simulated data: ${url}`);
  if (smpPort !== undefined) console.log(`SMP over UDP: 127.0.0.1:${smpPort}`);
  if (smpPort !== undefined && !publicKey) console.log('With no --public-key, the device refuses every update.');
  console.log('Press Ctrl-C to stop.');
}

export default function register(program: Command): void {
  program
    .command('serve')
    .description('offer the phone app and a virtual device on 127.0.0.1')
    .option('--port <n>', 'of the app; 0 is any free one', wholeBetween(0, 65535), 8419)
    .option('--smp-port <n>', "also offer the device's update service over UDP", wholeBetween(0, 65535))
    .option('--public-key <file>', 'the key that updates must be signed for')
    .option('--nights <n>', 'past nights that the device already holds', wholeBetween(0, LIMITS.nights), 0)
    .option('--speed <factor>', 'simulated seconds in a real one', numberBetween(0, LIMITS.speed), 1)
    .option('--mtu <bytes>', 'of the Bluetooth link', wholeBetween(LEAST_MTU, 517), LEAST_MTU)
    .option('--seed <n>', 'another sleeper', wholeBetween(0, 1_000_000), 1)
    .addOption(new Option('--sensor <name>', 'the I/Q board or the Seeed module').choices(SENSORS).default('iq'))
    .option('--empty-bed', 'nobody goes to bed, so that no update has to wait')
    .addHelpText('after', EXAMPLES)
    .action(serve);
}
