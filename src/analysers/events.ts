import type { Analyser, AnalyserContext } from '../pipeline/analyser.js';

export function createEventAnalysers(_context: AnalyserContext): (Analyser | undefined)[] {
  return [];
}
