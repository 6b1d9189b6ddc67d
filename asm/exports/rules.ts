import { UsualCheck } from '../interface/model';
import { PROBABILITIES } from '../rules/evidence';
import { isEven } from '../stagers/baseline';

export { reviseByRules, revisedRulesStage } from '../rules/final';
export { beginLiveRules, stageLiveByRules } from '../rules/live';
export { beginNightRules, collectForRules } from '../rules/night';

export function rulesProbabilitiesAddress(): usize {
  return PROBABILITIES;
}

export function isEvenByRules(isLive: bool): bool {
  return isEven(UsualCheck.LeastRange, isLive);
}
