import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root } from '../../support/needs.js';

export const readText = (path) => readFileSync(join(root, path), 'utf8');
export const manifest = JSON.parse(readText('manifest.json'));

export const KIT = 'esp32/esp32c6_cdc';
export const S3 = 'esp32/esp32s3';
export const CLASSIC = 'esp32/nodemcu';
export const PLATFORMS = Object.keys(manifest.platforms).filter((name) => name.startsWith('esp32'));

export const configOf = (platform) => ({ ...manifest.config, ...manifest.platforms[platform].config });
export const boardOf = (platform) => (manifest.platforms[platform].defines ?? manifest.defines).lullwave.board.slice(1);
export const chipOf = (platform) => basename(manifest.platforms[platform].build.SDKCONFIGPATH);

/** By name, in the table's order. */
export function partitionsOf(platform) {
  const rows = readText(manifest.platforms[platform].build.PARTITIONS_FILE)
    .split('\n')
    .filter((line) => line && !line.startsWith('#'))
    .map((line) => line.split(/,\s*/));
  return Object.fromEntries(
    rows.map(([name, type, subtype, offset, size]) => [name, { type, subtype, offset: Number(offset), size: Number(size) }]),
  );
}
