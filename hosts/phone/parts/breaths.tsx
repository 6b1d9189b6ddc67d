import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { EPOCH_S, type BreathingEvent } from '../../../src/protocol/epoch.js';
import { isAhiWithheld } from '../../../src/night/warnings.js';
import { BREATHS_NOTE, breathsChart } from '../../../src/views/charts/breaths.js';
import { isPause, middleOf } from '../../../src/views/charts/night.js';
import type { Chart } from '../../../src/views/charts/svg.js';
import { plainEventName, type EventNamer } from '../../../src/views/words.js';
import { measured } from '../../../src/night/statistics.js';
import { CONTEXT_S, waveOf } from '../../../src/views/charts/wave.js';
import { nightScale } from '../charts/night-charts.js';
import { Drawing } from '../charts/plot.js';
import { useConnection, useSession } from '../current-session.js';
import type { NightStore } from '../data/night-store.js';
import type { Night } from '../data/night.js';
import { Button } from '../ui/controls.js';
import { attempt } from '../ui/feedback.js';
import { epochTime, percent } from '../ui/format.js';
import { Icon, type IconName } from '../ui/icon.js';

const WINDOW_S = 90;
/** Some breaths show on both sides of a long pause. */
const MARGIN_S = 20;
const STEP_S = 60;
const MOST_TICKS = 5;
const NOT_KEPT =
  'This phone has no breathing for this moment. The device keeps only its last 8 to 18 hours in bed, and the app about 100 nights.';

/** Events that could not be counted reliably are not marked either. */
const pausesOf = (night: Night): BreathingEvent[] => (isAhiWithheld(night) ? [] : night.result.events.filter(isPause));

/** The breaths around a moment of a night, over `leastS` or the whole of a pause there. Undefined where none were kept. */
export async function readBreaths(
  store: NightStore,
  night: Night,
  middleS: number,
  leastS: number,
  nameOf?: EventNamer,
): Promise<Chart | undefined> {
  const [{ epochs }, events] = [night.result, pausesOf(night)];
  const lengthS = Math.max(leastS, (events.find((event) => middleOf(event) === middleS)?.durationS ?? 0) + 2 * MARGIN_S);
  const fromS = Math.round(Math.max(0, Math.min(middleS - lengthS / 2, epochs.length * EPOCH_S - lengthS)));
  const toS = fromS + Math.ceil(lengthS);
  const trace = await store.trace(night, Math.floor((fromS - CONTEXT_S) / EPOCH_S), Math.ceil((toS + CONTEXT_S) / EPOCH_S));
  const wave = waveOf(trace, fromS, toS);
  if (measured(wave.values).length === 0) return undefined;
  return breathsChart(wave, { epochs, events }, nightScale(night, fromS, toS, MOST_TICKS), nameOf);
}

function IconButton({ icon, label, onPress }: { icon: IconName; label: string; onPress: () => void }): VNode {
  return (
    <button class="icon-button" aria-label={label} onClick={onPress}>
      <Icon name={icon} />
    </button>
  );
}

interface SheetProps {
  readonly night: Night;
  readonly timeS: number;
  /** With undefined, closes the sheet. */
  readonly onMove: (timeS: number | undefined) => void;
}

/** Lies over the foot of the screen, so that the charts above it can still be tapped. */
export function BreathsSheet({ night, timeS, onMove }: SheetProps): VNode {
  const { store } = useSession().library;
  const { traceShare, traceProblem } = useConnection();
  const [shown, setShown] = useState<{ chart: Chart | undefined } | undefined>(undefined);
  useEffect(() => {
    let isCurrent = true;
    void attempt(async () => {
      const chart = await readBreaths(store, night, timeS, WINDOW_S, plainEventName);
      if (isCurrent) setShown({ chart });
    });
    return () => void (isCurrent = false);
  }, [night, timeS, traceShare]);

  const moveBy = (seconds: number): void =>
    onMove(Math.max(0, Math.min(night.result.epochs.length * EPOCH_S - 1, timeS + seconds)));
  const pausesS = pausesOf(night).map(middleOf);
  const [before, after] = [pausesS.findLast((atS) => atS < timeS), pausesS.find((atS) => atS > timeS)];
  const missing = traceShare === undefined ? (traceProblem ?? NOT_KEPT) : `Fetching the breathing: ${percent(traceShare)}.`;
  return (
    <section class="card breaths" aria-label="Breaths" onKeyDown={({ key }) => key === 'Escape' && onMove(undefined)}>
      <div class="breaths-head">
        <h2 aria-live="polite">Breaths at {epochTime(night, timeS / EPOCH_S)}</h2>
        <IconButton icon="back" label="A minute earlier" onPress={() => moveBy(-STEP_S)} />
        <IconButton icon="next" label="A minute later" onPress={() => moveBy(STEP_S)} />
        <IconButton icon="close" label="Close the breaths" onPress={() => onMove(undefined)} />
      </div>
      {shown?.chart ? <Drawing chart={shown.chart} /> : <p class="no-breaths">{shown && missing}</p>}
      {shown?.chart && <p class="small">{BREATHS_NOTE}</p>}
      {pausesS.length > 0 && (
        <div class="buttons">
          <Button disabled={before === undefined} onPress={() => onMove(before)}>
            Previous event
          </Button>
          <Button disabled={after === undefined} onPress={() => onMove(after)}>
            Next event
          </Button>
        </div>
      )}
    </section>
  );
}
