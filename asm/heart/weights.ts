// Written by `npm run pulse`, in the order of `PulseCue`. Fitted to radar beside an ECG, of 7 people, and to the simulator.
export const WEIGHTS: usize = memory.data<f32>([
  0.02, 1.19, 0.95, 0.57, 0.87, -0.73, 0.64, 0.43, 0.24, 0.05, -1.71, -2.86, -0.77, -3.34, -2.35, -0.69,
]);
