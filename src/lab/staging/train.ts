// From measured nights to a model file. The same nights and options give the same bytes.
import { concat, pack } from '../../protocol/bytes.js';
import { evidenceIn } from '../../device/stagers/choose.js';
import { PASS_LENGTH_BYTES } from '../../protocol/model-body.js';
import { checkModel, EVIDENCE, sealModel, type Evidence, type ModelInfo } from '../../protocol/model.js';
import { InputError } from '../../client/input-error.js';
import { FEATURES, MIXTURE_DESIGN, NETWORK_DESIGN, type Feature } from './design.js';
import { blindExamplesOf, examplesOf, stageShares, type Example, type PassName } from './examples.js';
import { sum } from '../../client/statistics.js';
import { fitActigraphy } from './fit/actigraphy.js';
import { CRF_SETTINGS, fitCrf, type CrfSettings } from './fit/crf.js';
import { fitHmm, type HmmSettings } from './fit/hmm.js';
import { fitLda } from './fit/lda.js';
import { withRestlessness } from './fit/restlessness.js';
import { chooseFeatures, layOut, rolesOf, type MeasuredFeature, type Trust } from './layout.js';
import type { MeasuredNight } from './measured-night.js';
import { encodePass, floatBytes, NO_CHAIN, type ShareBounds } from './pass.js';

/** Of the training's weight, the main nights get at least this share, and hypnograms alone at most that. */
const LEAST_MAIN_SHARE = 0.5;
const HYPNOGRAM_SHARE = 0.1;
const MOST_STAGE_WEIGHT = 3;
const MOST_THIN_FEATURES = 5;
const LDA_SHRINKAGE = 0.4;
const HMM_SETTINGS: HmmSettings = { stages: 4, components: 2, rounds: 10, addedVariance: 0.05, densityWeight: 0.1 };

export interface TrainOptions {
  readonly method: ModelInfo['method'];
  readonly name: string;
  /** What the model may read. Without it, all that the main nights show. */
  readonly evidence?: readonly Evidence[];
  /** In place of the usual ones. */
  readonly features?: readonly Feature[];
  readonly trust?: Trust;
  readonly bounds?: ShareBounds;
  readonly restlessIsWake?: boolean;
  readonly crf?: Partial<CrfSettings>;
  readonly hmm?: Partial<HmmSettings>;
  /** The least share of the training's weight that the main nights get. */
  readonly mainShare?: number;
}

export interface TrainingNights {
  /** Nights like those that the model is for. */
  readonly main: readonly MeasuredNight[];
  /** More to learn from, whatever their signals; hypnograms alone too. */
  readonly more: readonly MeasuredNight[];
}

function epochsIn(nights: readonly MeasuredNight[]): number {
  return sum(nights.map(({ stages }) => stages.length));
}

/** Clinic patients lie awake more, and sleep less deeply, than the people whom a model is for. */
function matchShares(examples: readonly Example[], priors: readonly number[]): Example[] {
  const stageWeights = stageShares(examples).map((share, stage) => Math.min(MOST_STAGE_WEIGHT, priors[stage] / share));
  return examples.map((example) => ({ ...example, stageWeights }));
}

function fitPass(
  { main, more }: TrainingNights,
  features: readonly MeasuredFeature[],
  passName: PassName,
  options: TrainOptions,
): Uint8Array {
  const layout = layOut(features, (options.method === 'hmm' ? MIXTURE_DESIGN : NETWORK_DESIGN)[passName]);
  const weighted = (nights: readonly MeasuredNight[], mostEpochs: number): Example[] =>
    nights.flatMap((night) => examplesOf(night, layout, passName, Math.min(1, mostEpochs / epochsIn(nights))));
  const shows = ({ signals }: MeasuredNight): boolean => features.some(({ evidence }) => evidenceIn(signals).includes(evidence));
  const mostEpochs = epochsIn(main) / (options.mainShare ?? LEAST_MAIN_SHARE);
  const groups = [weighted(main, Infinity), weighted(more.filter(shows), mostEpochs - epochsIn(main))];
  const measured = groups.flat();
  if (measured.length === 0) throw new InputError('no epoch is both usable and scored as wake, light, deep or REM');
  const measuredWeight = sum(measured.map(({ labels, weight }) => labels.length * weight));
  const blind = more.filter((night) => !shows(night));
  const hypnograms = blindExamplesOf(blind, layout, passName, Math.min(1, (HYPNOGRAM_SHARE * measuredWeight) / epochsIn(blind)));
  const priors = stageShares(hypnograms.length > 0 ? hypnograms : measured);

  if (options.method === 'crf') {
    const settings = { ...CRF_SETTINGS, ...options.crf };
    const matched = hypnograms.length > 0 ? groups.flatMap((group) => matchShares(group, priors)) : measured;
    const isFinal = passName === 'final';
    const parameters = fitCrf([...matched, ...hypnograms], rolesOf(layout, features, options.trust), isFinal, settings);
    const bounds = isFinal ? options.bounds : undefined;
    return encodePass(layout, options.restlessIsWake ? withRestlessness(parameters, layout) : parameters, { bounds });
  }
  if (options.method === 'hmm') {
    const settings = { ...HMM_SETTINGS, ...options.hmm };
    return encodePass(layout, fitHmm(measured, hypnograms, settings), { stages: settings.stages });
  }
  return encodePass(layout, { ...NO_CHAIN, hidden: [], outputs: fitLda(measured, LDA_SHRINKAGE, priors) });
}

function fitBody(nights: TrainingNights, options: TrainOptions): { body: Uint8Array; evidence: Evidence[] } {
  const all = [...nights.main, ...nights.more];
  if (options.method === 'actigraphy') {
    const limits = fitActigraphy(all);
    if (!limits) throw new InputError('actigraphy needs movement, and no scored epoch has it');
    return { body: floatBytes(limits), evidence: ['movement'] };
  }
  const wanted = options.evidence ?? evidenceIn(nights.main.flatMap(({ signals }) => signals));
  const candidates = (options.features ?? FEATURES).filter(({ evidence }) => wanted.includes(evidence));
  const features = chooseFeatures(candidates, all, options.features ? Infinity : MOST_THIN_FEATURES);
  if (features.length === 0)
    throw new InputError(`the nights are too short or too poor to show ${wanted.join(' or ') || 'any feature'}`);
  const live = fitPass(nights, features, 'live', options);
  return {
    body: concat([pack([PASS_LENGTH_BYTES], [live.length]), live, fitPass(nights, features, 'final', options)]),
    evidence: EVIDENCE.filter((kind) => features.some(({ evidence }) => evidence === kind)),
  };
}

export function trainModel(nights: TrainingNights, options: TrainOptions): Uint8Array {
  const { body, evidence } = fitBody(nights, options);
  const simulated = [...nights.main, ...nights.more].some((night) => night.simulated);
  const model = sealModel({ method: options.method, name: options.name, evidence, simulated }, body);
  checkModel(model);
  return model;
}
