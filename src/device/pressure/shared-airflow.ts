import type { Airflow } from '../kernels/airflow.js';
import type { KernelModule, LoadKernels } from '../kernels/module.js';

/** An airflow module, and a loader that hands that same instance to a pipeline: a host may have room for only one. */
export function shareAirflow(load: LoadKernels): { airflow: Airflow; loadKernels: LoadKernels } {
  const airflow: Airflow = load('airflow');
  const loadKernels: LoadKernels = <Exports>(name: Parameters<LoadKernels>[0]) =>
    name === 'airflow' ? (airflow as KernelModule<Exports>) : load<Exports>(name);
  return { airflow, loadKernels };
}
