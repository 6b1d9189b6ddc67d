// `npm run snores [-- FOLDER]`: fits the snore mixtures to labelled clips, writes them as source, and prints the AUC by fold.
import { readFileSync, writeFileSync } from 'node:fs';
import { packagePath } from '../cli/package-root.js';
import { hearClips } from '../scored-nights/sound-clips.js';
import { fitSnores, mixturesSource } from '../../../src/lab/sound/fit-snores.js';
import { describeSnoreFigures, scoreByFold, snoreFigures } from '../../../src/lab/sound/snore-agreement.js';

const FILE = 'asm/sound/mixtures.ts';

const ownFolder: string | undefined = process.argv[2];
const clips = await hearClips(ownFolder ?? packagePath('../shared/data/audio'));
const source = mixturesSource(fitSnores(clips), ownFolder ? 'Fitted to clips of your own.' : undefined);
const isSame = readFileSync(packagePath(FILE), 'utf8') === source;
if (!isSame) writeFileSync(packagePath(FILE), source);
console.log(`${FILE}: ${isSame ? 'unchanged' : 'written'}\n\nEach clip scored by mixtures fitted to the other folds:\n`);
console.log(describeSnoreFigures(snoreFigures(clips, scoreByFold(clips))));
