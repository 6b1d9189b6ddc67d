// Opens whatever the user points at: one recording, or a CPAP card or any other folder of nights.
import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, relative, resolve, sep } from 'node:path';
import { causeOf, fault, listed, quoted, warning } from '../../../src/client/faults.js';
import { groupByNight, isDated } from '../../../src/client/readers/group-files.js';
import { LIMITS } from '../../../src/client/readers/limits.js';
import type { SourceFile } from '../../../src/client/readers/track.js';
import type { Warning } from '../../../src/device/night/result.js';
import { describeFault } from '../cli/messages.js';
import { joinNight, nothingIn, openFiles, openRecording, recordingNames } from './open-recording.js';
import type { FileRecording, OpenedFiles, OpenOptions } from './open-recording.js';

/** Hidden folders, a disk's own, and phyphox's notes on an experiment. */
const HOLDS_NO_NIGHT = /^(?:[.$]|System Volume Information$|__MACOSX$|meta$)/;

/** A night, or a warning about something that gave none. `done` is the share of the work up to its end. */
export type Found = { readonly done: number } & (
  { readonly name: string; readonly recording: FileRecording } | { readonly warning: Warning }
);

/** The nights are opened one at a time, as they are asked for. */
export type Input =
  { readonly recording: FileRecording } | { readonly nights: Iterable<Found>; readonly folders: readonly string[] };

interface Folder {
  readonly path: string;
  readonly entries: readonly string[];
  readonly subfolders: readonly string[];
  readonly names: readonly string[];
  /** Why it could not be listed. */
  readonly error?: unknown;
}

function listFolder(path: string): Folder {
  const all = readdirSync(path, { withFileTypes: true });
  const leadsToFolder = (name: string): boolean => attempt(() => statSync(join(path, name)).isDirectory()).value === true;
  const inner = all.filter((entry) => entry.isDirectory() || (entry.isSymbolicLink() && leadsToFolder(entry.name)));
  const entries = all.map(({ name }) => name).sort();
  const subfolders = inner.map(({ name }) => name).filter((name) => !HOLDS_NO_NIGHT.test(name));
  return { path, entries, subfolders: subfolders.sort(), names: recordingNames(entries) };
}

/** Catches a fault of the input or the system. A bug of ours is still thrown. */
function attempt<Value>(job: () => Value): { value?: Value; error?: unknown } {
  try {
    return { value: job() };
  } catch (error) {
    if (describeFault(error) === undefined) throw error;
    return { error };
  }
}

function listTree(root: Folder): Folder[] {
  const folders = [root];
  const seen = new Set([realpathSync(root.path)]);
  let entries = 0;
  for (const { path, subfolders, entries: own } of folders) {
    if ((entries += own.length) > LIMITS.entriesInTree)
      throw fault(root.path, `it holds more than the limit of ${LIMITS.entriesInTree} files and folders`);
    for (const inner of subfolders.map((name) => join(path, name))) {
      const real = attempt(() => realpathSync(inner)).value ?? inner;
      if (seen.has(real)) continue;
      seen.add(real);
      const { value, error } = attempt(() => listFolder(inner));
      folders.push(value ?? { path: inner, entries: [], subfolders: [], names: [], error });
    }
  }
  return folders.sort((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true }));
}

/** Throws `error` again if it is a bug of ours. */
export function nightLeftOut(name: string, path: string, error: unknown): Warning {
  const message = describeFault(error);
  if (message === undefined) throw error;
  return { code: 'nightLeftOut', text: `${name} is left out: ${causeOf(message, path).replaceAll(path + sep, '')}` };
}

/** One night if the files make one. Else a night for each day, and where those clash too, for each file. */
function* nightsIn(root: string, folder: Folder, opened: OpenedFiles, options: OpenOptions): Generator<Found> {
  const { path, entries, error } = folder;
  const nameOf = (inner: string): string => relative(root, inner) || basename(resolve(root));
  if (opened.sources.length === 0) {
    const isWorthNote =
      error ||
      opened.failures.some((failure) => failure.warning) ||
      (path !== root && entries.some((name) => /\.edf/i.test(name) && !/^STR/.test(name)));
    if (isWorthNote) yield { done: 1, warning: nightLeftOut(nameOf(path), path, error ?? nothingIn(path, entries, opened)) };
    return;
  }
  const days = groupByNight(opened.sources);
  const datedDays = days.filter(([first]) => isDated(first)).length;
  const whole = datedDays > 1 ? undefined : attempt(() => joinNight(path, opened, options)).value;
  if (whole) return yield { done: 1, name: nameOf(path), recording: whole };

  for (const failure of opened.failures)
    if (failure.warning) yield { done: 0, warning: nightLeftOut(nameOf(failure.file), failure.file, failure.error) };
  function* open(sources: readonly SourceFile[], done: number): Generator<Found> {
    const [{ file }] = sources;
    const night = attempt(() => joinNight(file, { sources, failures: [] }, options));
    if (night.value) yield { done, name: nameOf(file), recording: night.value };
    else if (sources.length === 1) yield { done, warning: nightLeftOut(nameOf(file), file, night.error) };
    else for (const source of sources) yield* open([source], done);
  }
  for (const [index, sources] of days.entries()) yield* open(sources, (index + 1) / days.length);
}

function* nightsBelow(root: Folder, folders: readonly Folder[], ofRoot: OpenedFiles, options: OpenOptions): Generator<Found> {
  const total = folders.reduce((count, { names }) => count + names.length, 0) || 1;
  let before = 0;
  for (const folder of folders) {
    const opened = folder === root ? ofRoot : openFiles(folder.path, folder.names, options);
    for (const found of nightsIn(root.path, folder, opened, options))
      yield { ...found, done: (before + found.done * folder.names.length) / total };
    before += folder.names.length;
  }
}

/** A folder whose own files make one recording is that recording. Any other is searched for nights, at any depth. */
export async function openInput(path: string, options: OpenOptions = {}): Promise<Input> {
  if (!statSync(path).isDirectory()) return { recording: await openRecording(path, options) };
  const root = listFolder(path);
  const opened = openFiles(path, root.names, options);
  const { value: recording, error } = attempt(() => {
    if (opened.sources.length === 0) throw nothingIn(path, root.entries, opened);
    return joinNight(path, opened, options);
  });
  if (recording) {
    const note = `its own files make a night, so the folders in it are left out: ${listed(root.subfolders.map(quoted))}`;
    const warnings = root.subfolders.length > 0 ? [warning('foldersLeftOut', resolve(path), note)] : [];
    return { recording: { ...recording, warnings: [...warnings, ...recording.warnings] } };
  }
  const folders = listTree(root);
  if (opened.sources.length < 2 && folders.every((folder) => folder === root || folder.names.length === 0)) throw error;
  return {
    folders: folders.map((folder) => folder.path),
    nights: nightsBelow(root, folders, opened, { ...options, onProgress: undefined }),
  };
}
