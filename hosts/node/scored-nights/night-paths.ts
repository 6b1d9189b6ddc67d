import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isRecordingName } from '../formats/open-recording.js';
import { isReferenceFile } from '../formats/reference.js';

/** A file is a night, and so is each folder of recordings. EDF files that lie side by side are one night each. */
export function findNightPaths(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const entries = readdirSync(path, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'));
  const files = entries.filter((entry) => entry.isFile() && isRecordingName(entry.name) && !isReferenceFile(entry.name));
  const areNights = files.every(({ name }) => /\.edf$/i.test(name) && !/^\d{8}_\d{6}_/.test(name));
  const below = entries.filter((entry) => entry.isDirectory()).flatMap(({ name }) => findNightPaths(join(path, name)));
  return [...(areNights ? files.map(({ name }) => join(path, name)) : [path]), ...below].sort();
}
