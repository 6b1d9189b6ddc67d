import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../src/client/input-error.js';
import { cached } from './cache.js';
import { runTool, TAR } from './tools.js';

/** Another project's sources, which are fetched when first needed and never stored with ours. */
export interface SourceArchive {
  readonly name: string;
  readonly title: string;
  readonly sha256: string;
  /** Downloads the .tar.gz file, which must be the only file left in the folder. */
  download(folder: string): Promise<unknown>;
}

/** The folder that holds the archive's files. */
export function unpacked(archive: SourceArchive): Promise<string> {
  return cached(archive.name, [archive.sha256], async (folder) => {
    console.error(`lullwave: fetching ${archive.title}`);
    await archive.download(folder);
    const file = join(folder, readdirSync(folder)[0]);
    if (createHash('sha256').update(readFileSync(file)).digest('hex') !== archive.sha256) {
      throw new InputError(`the download of ${archive.title} has the wrong checksum`);
    }
    await runTool(TAR, ['-xzf', file, '--strip-components=1', '--no-same-owner'], { cwd: folder });
    rmSync(file);
  });
}
