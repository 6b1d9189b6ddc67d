import { useEffect, useState } from 'preact/hooks';
import { useSession } from '../current-session.js';
import { endOf, type Night, type Overview } from '../data/night.js';
import { morningOf } from '../data/time.js';
import { attempt } from '../ui/feedback.js';
import { clock, duration, longDate } from '../ui/format.js';

/** The whole night, once it is read, and again whenever its overview changes. */
export function useNight(overview: Overview): Night | undefined {
  const { library } = useSession();
  const [night, setNight] = useState<Night | undefined>(undefined);
  useEffect(() => {
    let isCurrent = true;
    void attempt(async () => {
      const loaded = await library.night(overview);
      if (isCurrent) setNight(loaded);
    });
    return () => void (isCurrent = false);
  }, [JSON.stringify(overview)]);
  return night?.id === overview.id ? night : undefined;
}

export function nightTitle({ start }: Overview, format = longDate): string {
  return start === null ? 'Undated night' : format(morningOf(start));
}

export function nightSpan(night: Overview): string {
  if (night.start === null) return `${duration(night.durationMin)} in bed`;
  return `${clock(night.start)} – ${clock(endOf(night)!)}`;
}
