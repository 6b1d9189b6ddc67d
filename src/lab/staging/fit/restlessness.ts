// One hidden unit that is set, not fitted: moving again and again for minutes is wake. The scored nights with movement
// bear that out, but hold so little long wake that the fitted network alone calls half of a restless hour light sleep.
import { BodyFeature } from '../../../../asm/interface/body-features.js';
import { StageCode } from '../../../../asm/interface/layout.js';
import { WindowKind } from '../../../../asm/interface/model.js';
import { sum } from '../../../client/statistics.js';
import { inputsOf, type Chain, type Layout, type Network } from '../pass.js';

/** Of the epochs within 8 minutes. From here on, about half of a wrist's scored epochs are wake. */
const RESTLESS_SHARE = 0.3;
const REACH_EPOCHS = 16;
/** What wake's score gains for each unit of share above that. */
const WAKE_GAIN = 8;

export function withRestlessness(parameters: Chain & Network, layout: Layout): Chain & Network {
  const moved = layout.channels.find(({ slot }) => slot === BodyFeature.Moved);
  if (!moved) return parameters;
  const lengths = inputsOf(layout).map((input) => {
    if (input?.channel !== moved || input.window.kind !== WindowKind.Mean) return 0;
    const { from, to } = input.window;
    return Math.max(-from, to) <= REACH_EPOCHS ? to - from + 1 : 0;
  });
  // The inputs are normalised; the channel's spread and centre turn their mean back into a share.
  const unit = { bias: moved.centre - RESTLESS_SHARE, weights: lengths.map((length) => (moved.spread * length) / sum(lengths)) };
  // The gain goes into the unit, since one large weight would coarsen the bytes of the output's others.
  const outputWeight = Math.max(...parameters.outputs[StageCode.Wake].weights.map(Math.abs));
  const scale = WAKE_GAIN / outputWeight;
  return {
    ...parameters,
    hidden: [...parameters.hidden, { bias: scale * unit.bias, weights: unit.weights.map((weight) => scale * weight) }],
    outputs: parameters.outputs.map(({ bias, weights }, i) => ({
      bias,
      weights: [...weights, i === StageCode.Wake ? outputWeight : 0],
    })),
  };
}
