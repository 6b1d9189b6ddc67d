import type { DeviceStatus } from '../../../src/protocol/messages.js';
import type { Evidence, ModelInfo } from '../../../src/protocol/model.js';

const EVIDENCE_NAMES: Readonly<Record<Evidence, string>> = {
  breathing: 'breathing',
  movement: 'movement',
  pulse: 'heart rate',
  beats: 'single heartbeats',
  sound: 'sound',
};

const inWords = new Intl.ListFormat('en-GB');

export const listEvidence = (kinds: readonly Evidence[]): string => inWords.format(kinds.map((kind) => EVIDENCE_NAMES[kind]));

/** For firmware that does not say what its sensors show. Every device has a radar. */
export function guessEvidence({ hasMicrophone }: DeviceStatus): Evidence[] {
  return ['breathing', 'movement', 'pulse', 'beats', ...(hasMicrophone ? (['sound'] as const) : [])];
}

export interface Misfit {
  readonly title: string;
  readonly text: string;
  /** The device would refuse it. */
  readonly isUseless?: boolean;
}

/** Why a model does not suit a device whose sensors show `shown`, if it does not. */
export function findMisfit({ evidence }: ModelInfo, shown: readonly Evidence[]): Misfit | undefined {
  const missing = evidence.filter((kind) => !shown.includes(kind));
  if (missing.length === evidence.length) {
    const text = `It reads only ${listEvidence(evidence)}, which this device cannot measure.`;
    return { title: "This model cannot read this device's sensors", text, isUseless: true };
  }
  if (!evidence.includes('breathing')) {
    const text =
      `It reads ${listEvidence(evidence)}, but not breathing, which is what the radar measures best. ` +
      'It was made for another kind of sensor, so its stages here may be far off.';
    return { title: 'This model was not made for a radar', text };
  }
  if (missing.length === 0) return undefined;
  const text = `It also reads ${listEvidence(missing)}, which this device cannot measure. Its stages may be less accurate.`;
  return { title: 'This model needs another sensor too', text };
}
