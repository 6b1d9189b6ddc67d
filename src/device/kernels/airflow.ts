import type { KernelModule } from './module.js';

export type Airflow = KernelModule<'airflow'>;
