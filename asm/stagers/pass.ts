// The scratch space while a learned stager runs: the pass of its model that is in use, and what that works on.
import { ChannelField, ModelLimit, ModelShape, PassField, WindowField } from '../interface/model';
import { SCRATCH } from '../state/io';

export const STATES: i32 = ModelShape.States;
export const VECTOR_BYTES: usize = <usize>STATES * 4;

/** The firmware checks a model, and copies a pass here before each use. */
export const PASS: usize = SCRATCH;
/** The inputs, and then the hidden units. */
export const INPUTS: usize = PASS + <usize>ModelLimit.PassBytes;
/** A vector of stage scores, and one of scores for entering each stage. */
export const SCORES: usize = INPUTS + <usize>(ModelLimit.Inputs + ModelLimit.Hidden) * 4;
/** Four vectors for each epoch of a block. */
export const BLOCK: usize = SCORES + 2 * VECTOR_BYTES;
/** A byte for each epoch of the longest night. */
export const NIGHT: usize = BLOCK + <usize>ModelShape.BlockEpochs * 4 * VECTOR_BYTES;

export function countOf(field: PassField): i32 {
  return <i32>load<u8>(PASS + <usize>field);
}

export function inputCount(): i32 {
  return <i32>load<u16>(PASS + <usize>PassField.Inputs);
}

export function windowAt(index: i32): usize {
  return PASS + <usize>(PassField.End + index * WindowField.End);
}

export function channelAt(index: i32): usize {
  return windowAt(countOf(PassField.Windows)) + <usize>(index * ChannelField.End);
}

export function chainFloats(): usize {
  return channelAt(countOf(PassField.Channels));
}

export function scoreFloats(): usize {
  return chainFloats() + <usize>ModelShape.ChainFloats * 4;
}
