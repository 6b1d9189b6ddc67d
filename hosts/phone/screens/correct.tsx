import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Ribbon } from '../charts/night-charts.js';
import { useSession, useShelf } from '../current-session.js';
import { describeNight, UNCORRECTED, type Night, type Overview } from '../data/night.js';
import type { Correction } from '../data/schema.js';
import { phoneOffsetMin } from '../data/time.js';
import { useNight } from '../parts/night.js';
import { go, nightHref } from '../route.js';
import { Button, Slider } from '../ui/controls.js';
import { duration, epochTime, optional, percent } from '../ui/format.js';
import { Card, Facts, Screen } from '../ui/layout.js';
import { NoSuchNight } from './morning.js';

/** Within what a backup can hold. */
const [EARLIEST, LATEST] = ['2000-01-01T00:00', '2099-12-31T23:59'];

function Editor({ night }: { night: Night }): VNode {
  const { library } = useSession();
  const { logId, recorded } = night;
  const { length } = recorded.epochs;
  const [draft, setDraft] = useState(night.correction ?? UNCORRECTED);
  const [fromEpoch, toEpoch] = [Math.min(draft.fromEpoch, length - 1), Math.min(draft.toEpoch ?? length, length)];
  const { summary } = describeNight(logId, recorded, { note: '', correction: draft });
  const { start } = describeNight(logId, recorded, { note: '', correction: { ...UNCORRECTED, start: draft.start } });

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
          text={epochTime(start, fromEpoch)}
          onChange={(epoch) => setDraft({ ...draft, fromEpoch: Math.min(epoch, toEpoch - 1) })}
        />
        <Slider
          label="End"
          value={toEpoch}
          max={length}
          text={epochTime(start, toEpoch)}
          onChange={(epoch) => setDraft({ ...draft, toEpoch: epoch < length ? Math.max(epoch, fromEpoch + 1) : null })}
        />
        <Facts
          facts={[
            ['Asleep', duration(summary.totalSleepMin)],
            ['Asleep after', optional(summary.sleepLatencyMin, duration)],
            ['Efficiency', optional(summary.sleepEfficiency, percent)],
          ]}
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
