import { Therapy } from '../../../../src/lab/pressure/therapy.js';
import { DEFAULT_PRESSURE_SETTINGS } from '../../../../src/device/pressure/settings.js';

export default function run({ loadKernels }, { flow, pressure, rateHz }) {
  const therapy = new Therapy(loadKernels, { ...DEFAULT_PRESSURE_SETTINGS, rateHz, support: 2 });
  flow.forEach((value, i) => therapy.step(value, pressure[i]));
  return therapy.finish();
}
