import { StageCode } from '../../../asm/interface/layout.js';
import { ModelShape, PassField, VerdictField } from '../../../asm/interface/model.js';
import type { Verdict } from '../../protocol/epoch.js';
import type { Core } from '../kernels/core.js';
import { rounded } from '../../night/rounded.js';
import { Context } from './context.js';
import type { ModelInfo } from '../../protocol/model.js';
import type { Passes } from '../../protocol/model-body.js';
import { toVerdict, wakeOrSleep, type NextBeginning, type NightRows, type Stager } from './stager.js';
import type { Slices } from '../slices.js';

type Emit = (offset: number, verdict: Verdict) => void;

/** What wake's score loses for being rare. Chosen for the least bias of the time to sleep in walch, ucddb and slpdb. */
const RARITY = 0.15;
/** `lda`'s scores are made to stand alone, and so are larger than those that a chain adds up. */
const LDA_RARITY = 1.5;
const LDA_SHARE = 0.2;

/** `crf`, `hmm` and `lda`: they differ in how their models score an epoch, and in how a night is decoded. */
export class LearnedStager implements Stager {
  readonly method: ModelInfo['method'];
  readonly #info: ModelInfo;
  readonly #core: Core;
  readonly #context: Context;
  readonly #passes: Passes;
  readonly #verdict = new Float32Array(VerdictField.End);
  #offset = 0;

  constructor(core: Core, info: ModelInfo, passes: Passes, nextBeginning: NextBeginning) {
    this.method = info.method;
    this.#info = info;
    this.#core = core;
    this.#context = new Context(core, nextBeginning);
    this.#passes = passes;
  }

  get finalModel(): Uint8Array {
    return this.#passes.final;
  }

  beginNight(): void {
    this.#context.beginNight();
    this.#offset = 0;
    this.#verdict[VerdictField.Stage] = StageCode.Wake;
  }

  live(): Verdict {
    const kernels = this.#core.exports;
    const isLda = this.method === 'lda';
    this.#context.usePass(this.#passes.live);
    this.#context.takeLive();
    if (kernels.isOnsetSought(this.#offset)) kernels.weighOnset(this.#offset, this.#leadOfWake(this.#offset), true);
    this.#score(this.#offset, true);
    if (isLda) kernels.applyPlainRules();
    kernels.judgeLive(this.#offset++);
    if (isLda) kernels.mendLiveVerdict(this.#verdict[VerdictField.Stage]);
    return this.#readVerdict();
  }

  *revise(rows: NightRows, emit: Emit): Slices {
    this.#context.usePass(this.#passes.final);
    yield* this.#context.learnSleeper(rows);
    yield* this.#context.findOnsets(rows, (offset) => this.#leadOfWake(offset));
    if (this.method === 'lda') yield* this.#reviseByPatterns(rows, emit);
    else yield* this.#reviseByChain(rows, emit);
  }

  #score(offset: number, isLive: boolean): void {
    const kernels = this.#core.exports;
    kernels.measureInputs(offset, Boolean(kernels.beginsAwake() && kernels.isBeforeSleep(offset)));
    kernels.scoreInputs();
    kernels.checkScores(offset, (this.#info.breathingWeight ?? 0) / 10, isLive);
  }

  /** A model of breathing alone adds nothing to what the search for sleep onset reads itself. */
  #leadOfWake(offset: number): number {
    if (this.#info.evidence.every((kind) => kind === 'breathing')) return NaN;
    const kernels = this.#core.exports;
    kernels.measureInputs(offset, true);
    kernels.scoreInputs();
    const lead = kernels.leadOfWake();
    return this.method === 'lda' ? LDA_SHARE * (lead + LDA_RARITY) : lead + RARITY;
  }

  *#reviseByChain(rows: NightRows, emit: Emit): Slices {
    const kernels = this.#core.exports;
    yield* this.#context.sweep(rows, -1, (offset) => {
      this.#score(offset, false);
      kernels.sweepBack(offset, offset === rows.count - 1);
    });
    const followsPath = this.method === 'hmm' && this.#passes.final[PassField.Stages] > 2;
    yield* this.#context.sweep(rows, 1, (offset) => {
      this.#score(offset, false);
      kernels.keepScores(offset);
      if (offset < rows.count - 1 && (offset + 1) % ModelShape.BlockEpochs !== 0) return;
      kernels.redoBlock(offset);
      for (let judged = offset - (offset % ModelShape.BlockEpochs); judged <= offset; judged++) {
        kernels.judgeFinal(judged, followsPath);
        emit(judged, this.#readVerdict());
      }
    });
  }

  *#reviseByPatterns(rows: NightRows, emit: Emit): Slices {
    const kernels = this.#core.exports;
    const score = (offset: number): void => {
      this.#score(offset, false);
      rows.load(offset);
      kernels.applyPlainRules();
    };
    yield* this.#context.sweep(rows, 1, (offset) => {
      score(offset);
      kernels.keepStage(offset);
    });
    kernels.mendPatterns(rows.count);
    yield* this.#context.sweep(rows, 1, (offset) => {
      score(offset);
      kernels.judgeAlone();
      emit(offset, this.#readVerdict(kernels.keptStage(offset)));
    });
  }

  #readVerdict(mended?: StageCode): Verdict {
    const values = this.#verdict;
    this.#core.read(this.#core.exports.learnedVerdictAddress(), values);
    const stage: StageCode = mended ?? values[VerdictField.Stage];
    if (values[VerdictField.IsEven] > 0 || this.#passes.final[PassField.Stages] === 2) return wakeOrSleep(stage);
    const verdict = toVerdict(stage, values);
    return this.method === 'lda'
      ? verdict
      : { ...verdict, changeProbability: rounded(values[VerdictField.ChangeProbability], 3) };
  }
}
