import type { VNode } from 'preact';
import { useShelf } from '../current-session.js';
import { ahiRiseUpTo } from '../data/days.js';
import type { Loss } from '../data/library.js';
import type { WallTime } from '../data/time.js';
import { preferences } from '../preferences.js';
import { Button } from '../ui/controls.js';
import { shortDate, tenths } from '../ui/format.js';
import { useObservable } from '../ui/hooks.js';
import { Notice } from '../ui/layout.js';

export function AhiRiseNotice({ date }: { date: WallTime }): VNode | null {
  const rise = ahiRiseUpTo(useShelf().days, date);
  return (
    rise && (
      <Notice title="More breathing events than usual">
        <p>
          About {tenths(rise.recentAhi)} an hour over {rise.nights} nights in a row, where {tenths(rise.usualAhi)} is usual for
          you. A cold, alcohol or sleeping on your back can do this. It is screening, not a diagnosis: if it lasts, mention it to
          a doctor.
        </p>
      </Notice>
    )
  );
}

function describeLoss({ after, before }: Loss): string {
  const bounds = [after !== null && `after ${shortDate(after)}`, before !== null && `before ${shortDate(before)}`].filter(
    Boolean,
  );
  const when = bounds.join(' and ') || 'first';
  return `The device ran out of room and overwrote what it recorded ${when}, before this phone had fetched it.`;
}

/** Each is shown until the user has seen it, or for good with `all`. */
export function LossNotices({ all = false }: { all?: boolean }): VNode {
  const { knownLosses } = useObservable(preferences);
  const losses = useShelf().losses.filter(({ id }) => all || !knownLosses.includes(id));
  return (
    <>
      {losses.map((loss) => (
        <Notice key={loss.id} title="Some nights were lost" isCaution>
          <p>{describeLoss(loss)} Sync at least once a month to keep every night.</p>
          {!all && <Button onPress={() => preferences.patch({ knownLosses: [...knownLosses, loss.id] })}>Understood</Button>}
        </Notice>
      ))}
    </>
  );
}

export function NoBluetoothNotice(): VNode {
  return (
    <Notice title="This browser cannot reach a Lullwave" icon="bluetooth">
      <p>
        {isSecureContext
          ? 'It has no Web Bluetooth. Use Chrome or Edge on Android, Windows, macOS or ChromeOS. ' +
            'On an iPhone, Safari and Chrome lack it, so you need a browser that adds it.'
          : 'Browsers allow Bluetooth only on pages that come over HTTPS. Open this app from an https:// address.'}
      </p>
      <p>The demo, and nights from a backup, work here all the same.</p>
    </Notice>
  );
}
