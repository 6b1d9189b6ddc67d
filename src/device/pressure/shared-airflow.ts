import type { Airflow } from '../kernels/airflow.js';
import type { KernelModule, LoadKernels, ModuleName } from '../kernels/module.js';

/** An airflow module, and a loader that hands that same instance to a pipeline: a host may have room for only one. */
export function shareAirflow(load: LoadKernels): { airflow: Airflow; loadKernels: LoadKernels } {
  const airflow = load('airflow');
  const shared: { [Name in ModuleName]?: KernelModule<Name> } = { airflow };
  const loadKernels: LoadKernels = (name) => shared[name] ?? load(name);
  return { airflow, loadKernels };
}
