// What `import … from 'lullwave'` gives, in Node and in browsers.
export { SleepMonitor, type LiveEpoch, type MonitorOptions } from './sleep-monitor.js';
export { EPOCH_S } from '../../../src/epoch.js';
export type { BreathingEvent, Method, Probabilities, Reason, Stage } from '../../../src/epoch.js';
export type { NightResult, ResultEpoch } from '../../../src/night/result.js';
export type { Summary } from '../../../src/night/summary.js';
export type { Signal, SignalSpec } from '../../../src/signals.js';
