import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { filesBelow, root } from './project.js';

/** XS finds a character by walking from the start of its string, so the lines are short. */
const LINE = /.{1,120}/g;

/** A board always has a radar, so it never chooses a model for a wrist, for beats or for sound alone. */
const BOARD_MODEL = /-radar$|^actigraphy$/;

/**
 * A module that holds the files of models/ in base64. It exports a function, so that the text can be freed once decoded.
 * @param {{ forBoard: boolean }} options
 * @returns {string}
 */
export function modelTextsSource({ forBoard }) {
  const entries = filesBelow('models')
    .filter((file) => file.endsWith('.lwm'))
    .map((file) => ({ name: basename(file, '.lwm'), lines: readFileSync(join(root, file), 'base64').match(LINE) }))
    .filter(({ name }) => !forBoard || BOARD_MODEL.test(name))
    .map(({ name, lines }) => `  ${JSON.stringify([name, lines])},\n`);
  return `export const modelTexts = (): [name: string, lines: string[]][] => [\n${entries.join('')}];\n`;
}

/**
 * Makes a bundle hold only the models that a board can use.
 * @type {import('esbuild').Plugin}
 */
export const boardModels = {
  name: 'board models',
  setup(build) {
    build.onLoad({ filter: /model-texts\.ts$/ }, () => ({ contents: modelTextsSource({ forBoard: true }), loader: 'ts' }));
  },
};
