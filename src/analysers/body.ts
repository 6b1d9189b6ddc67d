import type { CreateAnalyser } from '../pipeline/analyser.js';

export const createBodyAnalyser: CreateAnalyser = () => undefined;
