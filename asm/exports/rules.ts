import { PROBABILITIES } from '../rules/evidence';

export { reviseByRules, revisedRulesStage } from '../rules/final';
export { beginLiveRules, stageLiveByRules } from '../rules/live';
export { beginNightRules, collectForRules } from '../rules/night';

export function rulesProbabilitiesAddress(): usize {
  return PROBABILITIES;
}
