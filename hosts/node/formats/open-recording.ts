import { readdirSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { findPick, noSignal, signalOfRole } from '../../../src/client/readers/channels.js';
import { countRoles, readTable } from '../../../src/client/readers/csv/source.js';
import { openTable } from './csv/table.js';
import { isEdf } from './edf/header.js';
import { openEdf } from './edf/source.js';
import { fault, listed, NoSignalError, quoted, SideFileError } from '../../../src/client/faults.js';
import type { Warning } from '../../../src/device/night/result.js';
import { readBytes } from './file-bytes.js';
import { joinFiles, type FileRecording } from '../../../src/client/readers/join-files.js';
import { LIMITS } from '../../../src/client/readers/limits.js';
import { isReferenceFile } from './reference.js';
import type { OpenOptions, SourceFile } from '../../../src/client/readers/track.js';
import { isWav } from './wav/header.js';
import { openWav } from './wav/source.js';

export type { FileRecording, OpenOptions };

/** In a folder. Hidden files and a spreadsheet's lock files are not recordings. */
export const isRecordingName = (name: string): boolean => /^[^.~].*\.(?:csv|tsv|edf|bdf|rec|wav)$/i.test(name);

/** The summaries that a ResMed machine writes beside its flow. */
const CPAP_SUMMARY = /_(?:PLD|SAD|SA2)\.edf$/i;

/** Files that people take for recordings, by their first bytes in hex. */
const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^(?:504b0304|d0cf11e0)/, 'a spreadsheet or a ZIP archive; save it as CSV, or unpack it'],
  [/^1f8b/, 'compressed with gzip; unpack it first'],
  [/^(?:494433|fff[23b]|664c6143|4f676753|.{8}66747970)/, 'compressed sound; convert it to WAV'],
  [/^(?:25504446|89504e47|ffd8ff)/, 'a picture or a PDF, not a recording'],
];

/** Goes by the content first, since files get renamed. */
function openFile(file: string, options: OpenOptions): SourceFile {
  const stats = statSync(file);
  if (!stats.isFile()) throw fault(file, 'it is a pipe or a device, and can be read only once; save it as a file first');
  if (stats.size === 0) throw new NoSignalError(`${file}: it is empty`);
  if (stats.size > LIMITS.fileBytes) throw fault(file, `it is larger than the limit of ${LIMITS.fileBytes / 2 ** 30} GiB`);
  const head = readBytes(file, 0, 256);
  if (isWav(head)) return openWav(file, options);
  if (isEdf(head)) return openEdf(file, options);
  const other = OTHER_FORMATS.find(([start]) => start.test(head.toString('hex', 0, 8)));
  if (other) throw fault(file, `it is ${other[1]}`);
  const extension = extname(file).toLowerCase();
  if (extension === '.wav') return openWav(file, options);
  if (extension === '.edf' || extension === '.bdf') return openEdf(file, options);
  const table = openTable(file, (labels, above) => countRoles(labels, above, options), options.columns);
  return readTable(table, options);
}

function openFolder(folder: string, options: OpenOptions, warnings: Warning[]): SourceFile[] {
  const entries = readdirSync(folder).sort();
  const names = entries.filter(
    (name) => isRecordingName(name) && !isReferenceFile(name) && statSync(join(folder, name)).isFile(),
  );
  if (names.length > LIMITS.filesInFolder)
    throw fault(folder, `it holds more than the limit of ${LIMITS.filesInFolder} recordings`);
  if (names.length === 0) {
    const held = entries.length > 0 ? `only ${listed(entries.map(quoted))}` : 'nor anything else';
    throw new NoSignalError(`${folder}: the folder holds no CSV, EDF, BDF or WAV recording, ${held}`);
  }
  const passedOver: string[] = [];
  const sources = names.flatMap((name, index) => {
    const onProgress = (share: number): void => options.onProgress?.((index + share) / names.length);
    try {
      return [openFile(join(folder, name), { ...options, onProgress })];
    } catch (error) {
      if (!(error instanceof NoSignalError)) throw error;
      passedOver.push(error.message);
      if (!(error instanceof SideFileError || CPAP_SUMMARY.test(name)))
        warnings.push({ code: 'fileLeftOut', text: `passing over ${error.message}` });
      return [];
    }
  });
  if (sources.length > 0) return sources;
  throw new NoSignalError(
    names.length === 1 ? passedOver[0] : `${folder}: no usable signal in ${names.length} files, such as ${passedOver[0]}`,
  );
}

/** A pick that came to nothing must not pass unnoticed because another signal is there. */
function checkPicks(path: string, sources: readonly SourceFile[], { channels = {} }: OpenOptions): void {
  const labels = [...new Set(sources.flatMap((source) => source.labels))];
  const found = sources.flatMap(({ tracks }) => tracks.map(({ spec }) => spec.signal));
  for (const [role, pick] of Object.entries(channels).filter(([, name]) => name !== 'none')) {
    const isThere = sources.some((source) => findPick(source.labels, pick) >= 0);
    if (!isThere) throw noSignal(path, labels.map(quoted), `there is no channel ${quoted(pick)}`);
    const signal = signalOfRole(role);
    if (signal && !found.includes(signal)) {
      throw fault(
        path,
        `${quoted(pick)} as ${role} gives no ${signal}: it lacks its partner channels, its values or a usable rate`,
      );
    }
  }
}

/** Opens a file, or a folder of one night's files. All is checked here; the samples are streamed later, as often as needed. */
export async function openRecording(path: string, options: OpenOptions = {}): Promise<FileRecording> {
  const warnings: Warning[] = [];
  const sources = statSync(path).isDirectory() ? openFolder(path, options, warnings) : [openFile(path, options)];
  checkPicks(path, sources, options);
  const recording = joinFiles(path, sources);
  return { ...recording, warnings: [...warnings, ...recording.warnings] };
}
