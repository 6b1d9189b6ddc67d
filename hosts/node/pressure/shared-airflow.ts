import type { Airflow } from '../../../src/kernels/airflow.js';
import type { KernelModule, LoadKernels } from '../../../src/kernels/module.js';
import { loadWasmKernels } from '../wasm-kernels.js';

/** An airflow module, and a loader that hands that same instance to a pipeline. */
export function shareAirflow(): { airflow: Airflow; loadKernels: LoadKernels } {
  const airflow: Airflow = loadWasmKernels('airflow');
  const loadKernels: LoadKernels = <Exports>(name: Parameters<LoadKernels>[0]) =>
    name === 'airflow' ? (airflow as KernelModule<Exports>) : loadWasmKernels<Exports>(name);
  return { airflow, loadKernels };
}
