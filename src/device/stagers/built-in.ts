import { MODEL_TEXTS } from '../../../build/model-texts.js';

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const PADDING = '='.charCodeAt(0);

export function hasBuiltInModel(name: string): boolean {
  return MODEL_TEXTS[name] !== undefined;
}

/** The bytes of models/NAME.lwm, decoded afresh from base64; undefined where there is no such model. */
export function builtInModel(name: string): Uint8Array | undefined {
  const lines = MODEL_TEXTS[name]?.();
  if (!lines) return undefined;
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
