// What a device tells a bonded phone about itself. It is sent as a read-only entry after the settings.
import { pack, unpack } from './bytes.js';
import { METHODS, type Method } from './epoch.js';
import { describeModel, EVIDENCE, MODEL_HEADER_BYTES, type Evidence, type ModelInfo } from './model.js';
import { splitEntries } from './settings.js';

const KEY = 9;
const FIELDS = Object.freeze([4, 1, 1]);
const FIELD_BYTES = 6;

export interface Description {
  /** Stays the same through erasing, unpairing and updates. */
  readonly deviceId: number;
  /** The built-in stagers that the owner can choose. */
  readonly methods: readonly Method[];
  /** The kinds of model input that the device's sensors provide. */
  readonly evidence: readonly Evidence[];
  /** The installed model, even if a built-in stager is in use. */
  readonly model: ModelInfo | undefined;
}

function bitsOf<Name>(all: readonly Name[], chosen: readonly Name[]): number {
  return chosen.reduce((bits: number, name) => bits | (1 << all.indexOf(name)), 0);
}

/** `modelHeader` is the start of the installed model's file. */
export function encodeDescription(
  { deviceId, methods, evidence }: Omit<Description, 'model'>,
  modelHeader?: Uint8Array,
): Uint8Array {
  const header = new Uint8Array(MODEL_HEADER_BYTES);
  if (modelHeader) header.set(modelHeader);
  const value = pack(FIELDS, [deviceId, bitsOf(METHODS, methods), bitsOf(EVIDENCE, evidence)], header);
  return pack([1, 1], [KEY, value.length], value);
}

/** Takes the value of the Settings characteristic. Firmware of the first release sends no description. */
export function readDescription(settings: Uint8Array): Description | undefined {
  const value = splitEntries(settings)
    .find(([key]) => key === KEY)
    ?.subarray(2);
  if (!value || value.length < FIELD_BYTES + MODEL_HEADER_BYTES) return undefined;
  const [deviceId, methods, evidence] = unpack(FIELDS, value);
  return {
    deviceId,
    methods: METHODS.filter((_, bit) => methods & (1 << bit)),
    evidence: EVIDENCE.filter((_, bit) => evidence & (1 << bit)),
    model: describeModel(value.subarray(FIELD_BYTES)),
  };
}
