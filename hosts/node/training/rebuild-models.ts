// `npm run models [-- NAME...]`: fits the built-in models to ../shared/data, and writes them as files and as source.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { packagePath } from '../cli/package-root.js';
import { RECIPES, setsIn } from './recipes.js';
import { trainModel } from './train.js';

/** XS finds a character by walking from the string's start, so the lines are short. */
const LINE = /.{1,120}/g;
const PEOPLE_FILE = packagePath('models/people.json');

const fileOf = (name: string): string => packagePath('models', `${name}.lwm`);

function toSource(names: readonly string[]): string {
  const entries = names.map((name) => {
    const lines = readFileSync(fileOf(name), 'base64').match(LINE) ?? [];
    return `  '${name}': () => [\n${lines.map((line) => `    '${line}',\n`).join('')}  ],\n`;
  });
  return `// Written by \`npm run models\`: the files of models/ in base64. As functions, they take no RAM until one is called.
export const MODEL_TEXTS: Readonly<Record<string, (() => string[]) | undefined>> = Object.freeze({\n${entries.join('')}});\n`;
}

const wanted = process.argv.slice(2);
const names = RECIPES.map(({ name }) => name);
const unknown = wanted.find((name) => !names.includes(name));
if (unknown) throw new Error(`there is no model "${unknown}", only ${names.join(', ')}`);

const load = setsIn(packagePath('../shared/data'));
const people: Record<string, string> = existsSync(PEOPLE_FILE) ? JSON.parse(readFileSync(PEOPLE_FILE, 'utf8')) : {};
mkdirSync(packagePath('models'), { recursive: true });
for (const recipe of RECIPES.filter(({ name }) => wanted.length === 0 || wanted.includes(name))) {
  const nights = await recipe.nights(load);
  const model = trainModel(nights, recipe);
  const isSame = existsSync(fileOf(recipe.name)) && readFileSync(fileOf(recipe.name)).equals(model);
  writeFileSync(fileOf(recipe.name), model);
  const recorded = [...nights.main, ...nights.more].filter(({ path }) => path !== undefined);
  people[recipe.name] = [...new Set(recorded.map(({ person }) => person))].sort().join(' ');
  console.log(`${recipe.name}: ${model.length} bytes, ${isSame ? 'unchanged' : 'written'}`);
}
writeFileSync(PEOPLE_FILE, `${JSON.stringify(people, names, 2)}\n`);
writeFileSync(packagePath('src/stagers/built-in-texts.ts'), toSource(names));
