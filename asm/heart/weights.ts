// Written by `npm run pulse`, in the order of `PulseCue`. Fitted to radar beside an ECG, of 7 people, and to the simulator.
export const WEIGHTS: usize = memory.data<f32>([
  0.04, 1.18, 0.98, 0.58, 0.93, -0.74, 0.69, 0.44, 0.22, 0.08, -1.68, -2.89, -0.78, -3.43, -2.56, -0.72,
]);
