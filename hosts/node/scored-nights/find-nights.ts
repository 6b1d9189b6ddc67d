import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { openTable } from '../formats/csv/table.js';
import { fault, quoted } from '../../../src/client/faults.js';
import { readBytes } from '../formats/file-bytes.js';
import { parseStageLabel, readReference } from '../formats/reference.js';
import { findEdfNights } from './edf-nights.js';
import type { ScoredNight } from '../../../src/lab/staging/measured-night.js';

const MOST_DEPTH = 4;
const PEOPLE_FILE = 'people.csv';

/** Each row's cells in these columns, or undefined where the file lacks one of them. */
export function readColumns(file: string, columns: readonly string[]): string[][] | undefined {
  const positionsIn = (labels: readonly string[]): number[] =>
    columns.map((column) => labels.findIndex((label) => label.trim().toLowerCase() === column));
  const table = openTable(file, (labels) => !positionsIn(labels).includes(-1));
  const positions = positionsIn(table.labels);
  if (positions.includes(-1)) return undefined;
  const rows: string[][] = [];
  const cursor = table.open();
  try {
    while (cursor.next()) rows.push(positions.map((position) => cursor.text(position).trim()));
  } finally {
    cursor.close();
  }
  return rows;
}

function readHypnograms(file: string): ScoredNight[] {
  if (!/night.*stages/i.test(readBytes(file, 0, 256).toString('latin1'))) return [];
  return (readColumns(file, ['night', 'stages']) ?? []).map(([name, letters]) => ({
    name,
    person: name,
    stages: Array.from(letters, (letter) => {
      const stage = parseStageLabel(letter);
      if (!stage) throw fault(file, `${quoted(letter)} is not a stage`, `night ${quoted(name)}`);
      return stage;
    }),
  }));
}

function readPeople(file: string): [string, string][] {
  const rows = readColumns(file, ['night', 'person']);
  if (!rows) throw fault(file, 'it needs the columns night and person');
  return rows.map(([night, person]) => [night, person]);
}

/** `slp01a` and `slp01b` are one person, and so are Sleep-EDF's `SC4001E0` and `SC4002E0`. */
function personOf(night: string): string {
  return /^S[CT]\d{3}(?=\d[A-Z])|^.*\d(?=[a-z]$)/.exec(night)?.[0] ?? night;
}

async function findInFolder(folder: string, outerPeople: ReadonlyMap<string, string>, depth: number): Promise<ScoredNight[]> {
  const names = readdirSync(folder)
    .filter((name) => !/^[.~]/.test(name))
    .sort();
  const people = new Map([...outerPeople, ...(names.includes(PEOPLE_FILE) ? readPeople(join(folder, PEOPLE_FILE)) : [])]);
  const reference = await readReference(folder);
  const here = reference ? [{ name: basename(folder), path: folder, stages: reference.stages }] : findEdfNights(folder, names);
  const nights: ScoredNight[] = here.map((night) => ({ ...night, person: people.get(night.name) ?? personOf(night.name) }));
  if (reference) return nights;
  for (const path of names.map((name) => join(folder, name))) {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory() && depth < MOST_DEPTH) nights.push(...(await findInFolder(path, people, depth + 1)));
    else if (stats?.isFile() && here.length === 0 && /\.csv$/i.test(path)) nights.push(...readHypnograms(path));
  }
  return nights;
}

async function findAt(path: string): Promise<ScoredNight[]> {
  if (statSync(path).isDirectory()) return findInFolder(resolve(path), new Map(), 0);
  if (/\.csv$/i.test(path)) return readHypnograms(path);
  return (await findInFolder(dirname(resolve(path)), new Map(), MOST_DEPTH)).filter((night) => night.path === resolve(path));
}

/** The scored nights at or below the paths, each once, in a fixed order. */
export async function findScoredNights(paths: readonly string[]): Promise<ScoredNight[]> {
  const nights = new Map<unknown, ScoredNight>();
  for (const path of paths) {
    const found = await findAt(path);
    if (found.length === 0) {
      throw fault(
        path,
        'no scored night: each needs a folder with stages.csv, or an EDF file with an EDF+ hypnogram or .edf.atr notes',
      );
    }
    for (const night of found) nights.set(night.path ? realpathSync(night.path) : night, night);
  }
  return [...nights.values()];
}
