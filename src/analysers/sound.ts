import type { CreateAnalyser } from '../pipeline/analyser.js';

export const createSoundAnalyser: CreateAnalyser = () => undefined;
