import type { ComponentChildren, VNode } from 'preact';
import { useConnection, useSession } from '../current-session.js';
import type { ConnectionState } from '../device/connection.js';
import { preferences } from '../preferences.js';
import { Button, Labelled } from '../ui/controls.js';
import { ago } from '../ui/format.js';
import { useNow, useObservable } from '../ui/hooks.js';
import { Notice } from '../ui/layout.js';

const PHASES: Readonly<Record<ConnectionState['phase'], string>> = {
  idle: 'Not connected',
  connecting: 'Connecting…',
  needsButton: 'Press the button on your Lullwave',
  connected: 'Connected',
  searching: 'Out of reach. Reconnecting…',
};

/** How the link and the sync stand, with the way forward. */
export function LinkState(): VNode {
  const session = useSession();
  const { phase, syncShare, isSynced, problem, status } = useConnection();
  const simulatedShare = useObservable(session.simulating);
  const { deviceIds, syncedAtMs } = useObservable(preferences);
  const now = useNow(10_000);
  const syncedAt = syncedAtMs[session.source];
  const isPaired = deviceIds[session.source] !== undefined;
  const share = simulatedShare ?? syncShare;
  const activity = simulatedShare !== undefined ? 'Simulating nights…' : syncShare !== undefined ? 'Fetching nights…' : undefined;
  const history = isSynced ? 'Up to date' : syncedAt && isPaired ? `Last synced ${ago(now - syncedAt)}` : undefined;
  return (
    <section class="card" aria-label="Connection">
      <div class="link-state">
        <span class={`dot ${phase === 'connected' ? 'good' : ''}`} />
        <Labelled label={<span role="status">{activity ?? PHASES[phase]}</span>} detail={!activity && history} />
        {phase === 'idle' && !activity && isPaired && session.radio && <Button onPress={() => session.connection.choose()}>Connect</Button>}
        {phase === 'idle' && !activity && !(isPaired && session.radio) && <a class="button" href="#/pair">Pair</a>}
        {phase === 'needsButton' && session.isSimulated && <Button onPress={() => session.simulate({ op: 'pressButton' })}>Press</Button>}
        {phase === 'searching' && <Button onPress={() => session.connection.disconnect()}>Stop</Button>}
      </div>
      {share !== undefined && <progress aria-label={activity} value={share} />}
      {problem && <div role="alert"><Notice title={problem} isCaution /></div>}
      {status?.hasStorageFault && <Notice title="The device's storage has a fault, so it may not keep every night." isCaution />}
    </section>
  );
}

/** For screens that are about something else. */
export function LinkStateUnlessFine(): VNode | null {
  const { isSynced, status } = useConnection();
  return isSynced && !status?.hasStorageFault ? null : <LinkState />;
}

/** Controls that work only while the device is connected. */
export function WhileConnected({ children }: { children: ComponentChildren }): VNode {
  const { peer, status } = useConnection();
  return (
    <>
      {!peer && <LinkState />}
      {!peer && <p class="small centred">{status ? 'These are the last values that the device sent.' : 'Connect to see and change this.'}</p>}
      {status && <fieldset class="stack" disabled={!peer}>{children}</fieldset>}
    </>
  );
}
