import { modelTexts } from '../../../build/model-texts.js';

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const PADDING = '='.charCodeAt(0);

export function hasBuiltInModel(name: string): boolean {
  return MODELS[name] !== undefined;
}

function decodeBase64(lines: readonly string[]): Uint8Array {
  const values = new Uint8Array(128);
  for (let i = 0; i < DIGITS.length; i++) values[DIGITS.charCodeAt(i)] = i;
  const bytes = new Uint8Array((lines.reduce((total, line) => total + line.length, 0) / 4) * 3);
  let at = 0;
  let padding = 0;
  for (const line of lines) {
    for (let i = 0; i < line.length; i += 4) {
      const bits =
        (values[line.charCodeAt(i)] << 18) |
        (values[line.charCodeAt(i + 1)] << 12) |
        (values[line.charCodeAt(i + 2)] << 6) |
        values[line.charCodeAt(i + 3)];
      bytes[at++] = bits >> 16;
      bytes[at++] = bits >> 8;
      bytes[at++] = bits;
    }
    padding = Number(line.charCodeAt(line.length - 1) === PADDING) + Number(line.charCodeAt(line.length - 2) === PADDING);
  }
  return bytes.subarray(0, at - padding);
}

// Moddable's linker runs this at build time and leaves the bytes in flash, so a model costs the board no RAM and no time to load.
const MODELS: Readonly<Record<string, Uint8Array | undefined>> = Object.freeze(
  Object.fromEntries(modelTexts().map(([name, lines]) => [name, decodeBase64(lines)])),
);

/** The bytes of models/NAME.lwm, which must not be changed. Undefined where there is no such model. */
export function builtInModel(name: string): Uint8Array | undefined {
  return MODELS[name];
}
