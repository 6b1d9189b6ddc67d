// Values between XS and Node: a frame of JSON, then one frame for each binary value in it.
import { bytesOf } from '../../../src/protocol/bytes.js';

/** From XS. `tell` gets no reply. A frame of bytes follows the reply to a fill. An ask may be answered by a bare double. */
export type Request = readonly [kind: 'call' | 'fill' | 'ask' | 'askToFill' | 'tell', service: string, ...args: unknown[]];
export type Reply = { readonly value?: unknown; readonly error?: ThrownError };

export interface ThrownError {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
}

/** A placeholder for a value that JSON cannot represent. */
type Marker = { $: 'number'; text: string } | { $: 'ArrayBuffer' | keyof typeof VIEWS };

const VIEWS = Object.freeze({
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  DataView,
});
const ERRORS: Readonly<Record<string, ErrorConstructor>> = Object.freeze({ RangeError, TypeError, SyntaxError });

function mark(value: unknown, binaries: Uint8Array[]): Marker | undefined {
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return { $: 'number', text: '-0' };
    return Number.isFinite(value) ? undefined : { $: 'number', text: String(value) };
  }
  if (typeof value !== 'object') return undefined;
  if (value instanceof ArrayBuffer) {
    binaries.push(new Uint8Array(value));
    return { $: 'ArrayBuffer' };
  }
  if (!ArrayBuffer.isView(value)) return undefined;
  const kind = (Object.keys(VIEWS) as (keyof typeof VIEWS)[]).find((name) => value instanceof VIEWS[name]);
  if (!kind) throw new TypeError(`${value.constructor.name} cannot pass between XS and Node`);
  binaries.push(bytesOf(value));
  return { $: kind };
}

/** A copy, since XS 13.3 cannot stringify a frozen object that was preloaded. */
function withMarkers(value: unknown, binaries: Uint8Array[]): unknown {
  const marker = mark(value, binaries);
  if (marker || typeof value !== 'object' || value === null) return marker ?? value;
  if (Array.isArray(value)) return value.map((item) => withMarkers(item, binaries));
  const copy: Record<string, unknown> = {};
  for (const key of Object.keys(value)) copy[key] = withMarkers((value as typeof copy)[key], binaries);
  return copy;
}

/** Returns the JSON, and adds its binary values to `binaries`. */
export function encode(message: Request | Reply, binaries: Uint8Array[]): string {
  return JSON.stringify(withMarkers(message, binaries));
}

/** The number of frames that follow this JSON. */
export function countBinaries(text: string): number {
  return text.match(/\{"\$":"(?!number)/g)?.length ?? 0;
}

export function decode(text: string, nextBinary: () => ArrayBuffer): unknown {
  if (!text.includes('{"$":')) return JSON.parse(text);
  return JSON.parse(text, (_key, value: Marker | null) => {
    if (value?.$ === undefined) return value;
    if (value.$ === 'number') return Number(value.text);
    return value.$ === 'ArrayBuffer' ? nextBinary() : new (VIEWS[value.$] as new (buffer: ArrayBuffer) => unknown)(nextBinary());
  });
}

export function describeError(thrown: unknown): ThrownError {
  if (thrown instanceof Error) return { name: thrown.name, message: thrown.message, stack: thrown.stack };
  return { name: 'Error', message: String(thrown) };
}

export function reviveError({ name, message, stack }: ThrownError): Error {
  const error = new (ERRORS[name] ?? Error)(message);
  return Object.defineProperties(error, { name: { value: name }, stack: { value: stack } });
}
