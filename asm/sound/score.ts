import { at, slice } from '../dsp/floats';
import { clamp, exp, ln } from '../dsp/math';
import { SnoreModel, Trait } from '../interface/sound-features';
import { MIXTURES } from './mixtures';

const GAUSSIAN_FLOATS: i32 = 1 + 2 * Trait.Count;

function logDensity(mixture: i32, traits: usize): f32 {
  let density: f32 = 0;
  for (let component = 0; component < SnoreModel.Components; component++) {
    const gaussian = slice(MIXTURES, (mixture * SnoreModel.Components + component) * GAUSSIAN_FLOATS);
    let exponent = at(gaussian, 0);
    for (let i = 0; i < Trait.Count; i++) {
      const distance = (at(traits, i) - at(gaussian, 2 * i + 1)) * at(gaussian, 2 * i + 2);
      exponent -= 0.5 * distance * distance;
    }
    density += exp(exponent);
  }
  return ln(density);
}

/** ln p(traits | snore) − ln p(traits | another sound). Above 0 is a snore. */
export function snoreScore(traits: usize): f32 {
  return clamp(logDensity(0, traits) - logDensity(1, traits), -(<f32>SnoreModel.MostScore), <f32>SnoreModel.MostScore);
}
