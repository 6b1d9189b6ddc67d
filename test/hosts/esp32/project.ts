import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../support/needs.js';

export const readText = (path) => readFileSync(join(root, path), 'utf8');
export const manifest = JSON.parse(readText('manifest.json'));

export const partitions = readText('hosts/esp32/idf/partitions.csv')
  .split('\n')
  .filter((line) => line && !line.startsWith('#'))
  .map((line) => line.split(/,\s*/))
  .map(([name, type, subtype, offset, size]) => ({ name, type, subtype, offset: Number(offset), size: Number(size) }));

export const configOf = (platform) => ({ ...manifest.config, ...manifest.platforms[platform].config });
