// What lies inside a model file's envelope. The kernels index memory by its counts, so each one is checked here.
import { Size } from '../../asm/interface/layout.js';
import {
  ActigraphyField,
  ChannelField,
  ModelLimit,
  ModelShape,
  PassField,
  Scaling,
  WindowField,
  WindowKind,
} from '../../asm/interface/model.js';
import { getUnsigned, viewOf } from './bytes.js';

/** The body starts with the live pass's length, in this many bytes. */
export const PASS_LENGTH_BYTES = 4;
/** Sums and squares of numbers up to this size stay finite in f32. */
const LARGEST_FLOAT = 1e6;

/** One pass stages live, from the past alone; the other revises the night. */
export interface Passes {
  readonly live: Uint8Array;
  readonly final: Uint8Array;
}

function expect(holds: boolean, what: string): void {
  if (!holds) throw new RangeError(`the model is malformed: ${what}`);
}

function checkFloats(view: DataView, from: number, count: number): void {
  for (let i = 0; i < count; i++)
    expect(Math.abs(view.getFloat32(from + 4 * i, true)) <= LARGEST_FLOAT, 'a number is out of range');
}

function checkWindows(view: DataView, count: number, future: number): void {
  for (let at: number = PassField.End; at < PassField.End + count * WindowField.End; at += WindowField.End) {
    const from = view.getInt8(at + WindowField.From);
    const to = view.getInt8(at + WindowField.To);
    expect(view.getUint8(at + WindowField.Kind) < WindowKind.Count, 'a window is of an unknown kind');
    expect(from >= -ModelLimit.PastEpochs && from <= to && to <= future, `a window runs from epoch ${from} to ${to}`);
  }
}

/** Returns the number of inputs that the channels make. */
function checkChannels(view: DataView, from: number, count: number, windows: number): number {
  let inputs = 0;
  for (let at = from; at < from + count * ChannelField.End; at += ChannelField.End) {
    const mask = view.getUint16(at + ChannelField.Windows, true);
    expect(view.getUint8(at + ChannelField.Slot) < Size.Features, 'it reads a feature that this release does not have');
    expect(view.getUint8(at + ChannelField.Scaling) < Scaling.Count, 'a channel has an unknown scaling');
    expect(mask >> windows === 0, 'a channel names a window that is not there');
    checkFloats(view, at + ChannelField.Centre, 2);
    expect(view.getFloat32(at + ChannelField.Spread, true) > 0, 'a channel has no spread');
    for (let bits = mask; bits > 0; bits >>= 1) inputs += bits & 1;
  }
  return inputs;
}

function checkPass(pass: Uint8Array, isMixture: boolean, future: number): void {
  expect(pass.length >= PassField.End && pass.length <= ModelLimit.PassBytes, `a pass has ${pass.length} bytes`);
  const windows = pass[PassField.Windows];
  const channels = pass[PassField.Channels];
  const hidden = pass[PassField.Hidden];
  const outputs = pass[PassField.Outputs];
  const components = pass[PassField.Components];
  const inputs = getUnsigned(pass, PassField.Inputs, 2);
  const fits = windows <= ModelLimit.Windows && channels <= ModelLimit.Channels && hidden <= ModelLimit.Hidden;
  expect(fits && inputs <= ModelLimit.Inputs && components <= ModelLimit.Components, 'it is larger than the device allows');
  expect(pass[PassField.Stages] >= 2 && pass[PassField.Stages] <= ModelShape.States, 'it has not 2, 3 or 4 stages');
  const isNetwork = components === 0 && (outputs === ModelShape.States || outputs === 2 * ModelShape.States);
  expect(isMixture ? components > 0 && hidden + outputs === 0 : isNetwork, 'its shape does not suit its method');

  const gaussianFloats = 1 + 2 * (inputs - ModelShape.ClockInputs);
  const floats =
    ModelShape.ChainFloats + (isMixture ? 1 + ModelShape.States * components * gaussianFloats : 2 * (hidden + outputs));
  const channelsAt = PassField.End + windows * WindowField.End;
  const floatsAt = channelsAt + channels * ChannelField.End;
  const length = floatsAt + 4 * floats + hidden * inputs + outputs * (inputs + hidden);
  expect(inputs >= ModelShape.ClockInputs && pass.length === length, "a pass's length does not match its counts");
  const view = viewOf(pass);
  checkWindows(view, windows, future);
  expect(
    ModelShape.ClockInputs + checkChannels(view, channelsAt, channels, windows) === inputs,
    'its channels do not make its inputs',
  );
  checkFloats(view, floatsAt, floats);
}

export function splitPasses(body: Uint8Array): Passes {
  const end = PASS_LENGTH_BYTES + getUnsigned(body, 0, PASS_LENGTH_BYTES);
  return { live: body.subarray(PASS_LENGTH_BYTES, end), final: body.subarray(end) };
}

/** The same pass with zeros for its checks. It is copied only if it has any. */
export function withoutChecks(pass: Uint8Array): Uint8Array {
  if (getUnsigned(pass, PassField.LeastRange, PassField.End - PassField.LeastRange) === 0) return pass;
  return Uint8Array.from(pass).fill(0, PassField.LeastRange, PassField.End);
}

export function checkBody(method: 'lda' | 'hmm' | 'crf' | 'actigraphy', body: Uint8Array): void {
  if (method === 'actigraphy') {
    expect(body.length === 4 * ActigraphyField.End, `its limits have ${body.length} bytes`);
    checkFloats(viewOf(body), 0, ActigraphyField.End);
    return;
  }
  const { live, final } = splitPasses(body);
  checkPass(live, method === 'hmm', 0);
  checkPass(final, method === 'hmm', ModelLimit.FutureEpochs);
}
