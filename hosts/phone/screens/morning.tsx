import type { VNode } from 'preact';
import { useSession, useShelf } from '../current-session.js';
import { EXPORT_FORMATS, exported, nightFileName, type ExportFormat } from '../data/exports.js';
import type { Night, Overview } from '../data/night.js';
import { LinkStateUnlessFine } from '../parts/link-state.js';
import { NightCards } from '../parts/night-cards.js';
import { NightHead } from '../parts/night-head.js';
import { useNight } from '../parts/night.js';
import { LossNotices } from '../parts/notices.js';
import { go } from '../route.js';
import { useAutosave } from '../ui/autosave.js';
import { Button } from '../ui/controls.js';
import { toast } from '../ui/feedback.js';
import { Card, LinkRow, Notice, Rows, Screen } from '../ui/layout.js';
import { saveFile } from '../ui/save-file.js';
import { EndNightButton } from './tonight.js';
import { Welcome } from './welcome.js';

/** A night that has only just begun does not yet take the last one's place. */
const LEAST_SLEEP_TO_LEAD_MIN = 180;

function Caveats({ night }: { night: Night }): VNode | null {
  const { recorded, correction, start } = night;
  const isGuessed = start !== null && recorded.isStartEstimated && !correction?.start;
  const caveats = [
    !recorded.isFinished && 'This night had not ended at the last sync. The device revises its stages once it has.',
    start === null && 'The device had no clock, so this night has no date. You can give it one under Correct times.',
    isGuessed && 'The device had lost its clock, so the date and time are a guess.',
    recorded.hasUnmeasuredGap && 'The device was off for a while in this night, and that time is left out.',
    recorded.isPartial && 'The start of this night was not kept.',
    night.clockShifts.length > 0 && 'The clocks changed during this night.',
    correction && 'You corrected the times of this night.',
  ].filter((caveat) => typeof caveat === 'string');
  if (caveats.length === 0) return null;
  return (
    <Notice title="About this night">
      {caveats.map((caveat) => (
        <p key={caveat}>{caveat}</p>
      ))}
      <EndNightButton night={night} />
    </Notice>
  );
}

function Note({ night }: { night: Overview }): VNode {
  const { library } = useSession();
  const { value, change, progress } = useAutosave(night.note, (note) => library.annotate(night, { note }));
  return (
    <Card
      title="Note"
      aside={
        <span class="small" role="status">
          {progress === 'saved' && 'Saved'}
        </span>
      }
    >
      <div class="field">
        <textarea
          aria-label="Note"
          placeholder="Coffee, exercise, how you feel…"
          value={value}
          onInput={(event) => change(event.currentTarget.value)}
        />
      </div>
    </Card>
  );
}

function NightActions({ night }: { night: Night }): VNode {
  const { library } = useSession();
  const save = (format: ExportFormat): void => saveFile(nightFileName(night, format), format.type, format.one(exported(night)));
  const remove = async (): Promise<void> => {
    go('#/');
    await library.deleteNights(({ id }) => id === night.id);
    toast('The night is deleted.');
  };
  const text = 'It and its note leave this phone, and no sync brings them back. The device keeps its copy until you erase it.';
  return (
    <>
      <Card title="Export this night">
        <div class="buttons">
          {EXPORT_FORMATS.map((format) => (
            <Button key={format.name} onPress={() => save(format)}>
              {format.name}
            </Button>
          ))}
        </div>
      </Card>
      <Rows>
        <LinkRow icon="trim" href={`#/correct/${night.id}`} label="Correct times" detail="When this night began and ended" />
        <LinkRow icon="list" href="#/nights" label="All nights" />
      </Rows>
      <Button kind="danger" confirm={{ title: 'Delete this night?', text, action: 'Delete' }} onPress={remove}>
        Delete this night
      </Button>
      <p class="small centred">Stages are estimates, by the {night.result.method} method. Lullwave is not a medical device.</p>
    </>
  );
}

function NightView({ overview, isHome }: { overview: Overview; isHome: boolean }): VNode {
  const night = useNight(overview);
  return (
    <>
      <NightHead night={overview} />
      <div class="column">
        {isHome && (
          <>
            <LinkStateUnlessFine />
            <LossNotices />
          </>
        )}
        {night && (
          <>
            <Caveats night={night} />
            <NightCards night={night} />
            <Note night={overview} />
            <NightActions night={night} />
          </>
        )}
      </div>
    </>
  );
}

export function NoSuchNight(): VNode {
  return (
    <Screen title="No such night" back="#/">
      <p>This night is not on this phone. It may have been deleted.</p>
    </Screen>
  );
}

export function Morning({ id }: { id?: string }): VNode {
  const { nights, visits, days } = useShelf();
  const newest = nights.at(-1);
  const leading = newest && newest.summary.totalSleepMin >= LEAST_SLEEP_TO_LEAD_MIN ? newest : (days.at(-1)?.main ?? newest);
  const overview = id ? [...nights, ...visits].find((night) => night.id === id) : leading;
  if (overview) return <NightView key={overview.id} overview={overview} isHome={!id} />;
  return id ? <NoSuchNight /> : <Welcome />;
}
