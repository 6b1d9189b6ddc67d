// Written by `npm run snores`, in the layout of `SnoreModel`.
// Fitted to clips of ESC-50 (Karol J. Piczak), a collection under the Creative Commons Attribution-NonCommercial 3.0
// licence (CC BY-NC 3.0). These numbers are shared under that licence, not under MIT. docs/sound.md says how to fit your own.
export const MIXTURES: usize = memory.data<f32>([
  -2.0942, -0.47559, 1.9253, 0.39663, 5.2737, 0.76406, 6.5133, 0.20189, 10.041, 0.42114, 3.9803,
  -0.41457, 0.13207, 1.9962, 0.52081, 8.1783, 0.86314, 9.137, 0.31392, 6.7442, 0.46771, 4.3054,
  -1.4403, -0.49549, 1.7111, 0.37919, 6.5788, 0.60426, 6.1061, 0.065263, 12.009, 0.12265, 5.9812,
  0.047079, -0.52474, 1.68, 0.41086, 8.4652, 0.78651, 7.0786, 0.11648, 11.779, 0.083234, 5.8487,
]);
