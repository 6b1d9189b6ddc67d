import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { EPOCH_S } from '../../../src/protocol/epoch.js';
import { Ribbon } from '../charts/night-charts.js';
import { useSession, useShelf } from '../current-session.js';
import { describeNight, UNCORRECTED, type Night, type Overview } from '../data/night.js';
import { MAX_ADDED_EPOCHS, type Correction } from '../data/annotation.js';
import { phoneOffsetMin } from '../data/time.js';
import { useNight } from '../parts/night.js';
import { go, nightHref } from '../route.js';
import { Button, Slider } from '../ui/controls.js';
import { duration, epochTime, optional, percent } from '../ui/format.js';
import { Card, Facts, Screen } from '../ui/layout.js';
import { NoSuchNight } from './morning.js';

/** Within what a backup can hold. */
const [EARLIEST, LATEST] = ['2000-01-01T00:00', '2099-12-31T23:59'];
const ADDED_STEP_EPOCHS = 10;

function Editor({ night }: { night: Night }): VNode {
  const { library } = useSession();
  const { logId, recorded } = night;
  const { length } = recorded.epochs;
  const [draft, setDraft] = useState(night.correction ?? UNCORRECTED);
  const [fromEpoch, toEpoch] = [Math.min(draft.fromEpoch, length - 1), Math.min(draft.toEpoch ?? length, length)];
  const { summary } = describeNight(logId, recorded, { note: '', correction: draft });
  const whole = describeNight(logId, recorded, { note: '', correction: { ...UNCORRECTED, start: draft.start } });
  const { start } = whole;
  const { epochsBefore = 0, epochsAfter = 0 } = draft;
  const added = (epochs: number, epoch: number): string =>
    epochs > 0 ? `${duration((epochs * EPOCH_S) / 60)} (${epochTime(whole, epoch)})` : 'None';

  const save = async (correction: Correction | null): Promise<void> => {
    await library.annotate(night, { correction: JSON.stringify(correction) === JSON.stringify(UNCORRECTED) ? null : correction });
    go(nightHref(night));
  };
  const setStart = ({ value, validity }: HTMLInputElement): void => {
    if (!validity.valid) return;
    const utcMs = new Date(value).getTime();
    setDraft({ ...draft, start: value ? { utcMs, utcOffsetMin: phoneOffsetMin(utcMs) } : null });
  };
  return (
    <>
      <Card title="Start and end">
        <p class="small">Leave out time that was not for sleep, such as reading in bed. The recording itself is kept whole.</p>
        <Ribbon stages={recorded.epochs.map(({ stage }) => stage)} kept={[fromEpoch / length, toEpoch / length]} />
        <Slider
          label="Start"
          value={fromEpoch}
          max={length}
          text={epochTime(whole, fromEpoch)}
          onChange={(epoch) => setDraft({ ...draft, fromEpoch: Math.min(epoch, toEpoch - 1), epochsBefore: undefined })}
        />
        <Slider
          label="End"
          value={toEpoch}
          max={length}
          text={epochTime(whole, toEpoch)}
          onChange={(epoch) =>
            setDraft({ ...draft, toEpoch: epoch < length ? Math.max(epoch, fromEpoch + 1) : null, epochsAfter: undefined })
          }
        />
        <Facts
          facts={[
            ['Asleep', duration(summary.totalSleepMin)],
            ['Asleep after', optional(summary.sleepLatencyMin, duration)],
            ['Efficiency', optional(summary.sleepEfficiency, percent)],
          ]}
        />
      </Card>
      <Card title="Time that was not recorded">
        <p class="small">Add time that the device missed, as after a power cut. It counts as time in bed, never as sleep.</p>
        <Slider
          label="Add before"
          value={epochsBefore}
          max={MAX_ADDED_EPOCHS}
          step={ADDED_STEP_EPOCHS}
          text={added(epochsBefore, -epochsBefore)}
          onChange={(epochs) => setDraft({ ...draft, fromEpoch: 0, epochsBefore: epochs || undefined })}
        />
        <Slider
          label="Add after"
          value={epochsAfter}
          max={MAX_ADDED_EPOCHS}
          step={ADDED_STEP_EPOCHS}
          text={added(epochsAfter, length + epochsAfter)}
          onChange={(epochs) => setDraft({ ...draft, toEpoch: null, epochsAfter: epochs || undefined })}
        />
      </Card>
      <Card>
        <label class="field">
          <span>The recording began</span>
          <input
            type="datetime-local"
            min={EARLIEST}
            max={LATEST}
            defaultValue={start === null ? '' : new Date(start).toISOString().slice(0, EARLIEST.length)}
            onInput={(event) => setStart(event.currentTarget)}
          />
        </label>
        <p class="small">Change this only if the device's clock was wrong or unset.</p>
      </Card>
      <Button kind="primary" onPress={() => save(draft)}>
        Save
      </Button>
      {night.correction && <Button onPress={() => save(null)}>Go back to what was recorded</Button>}
    </>
  );
}

function Loaded({ overview }: { overview: Overview }): VNode {
  const night = useNight(overview);
  return (
    <Screen title="Correct times" back={nightHref(overview)}>
      {night && <Editor night={night} />}
    </Screen>
  );
}

export function Correct({ id }: { id?: string }): VNode {
  const { nights, visits } = useShelf();
  const overview = [...nights, ...visits].find((night) => night.id === id);
  return overview ? <Loaded overview={overview} /> : <NoSuchNight />;
}
