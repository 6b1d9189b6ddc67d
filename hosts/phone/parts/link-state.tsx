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

function NextStep({ phase, isPaired }: { phase: ConnectionState['phase']; isPaired: boolean }): VNode | null {
  const session = useSession();
  if (phase === 'connected' || phase === 'connecting') return null;
  if (phase === 'needsButton' && session.isSimulated) {
    return (
      <Button key="press" onPress={() => session.simulate({ op: 'pressButton' })}>
        Press
      </Button>
    );
  }
  if (phase !== 'idle')
    return (
      <Button key="stop" onPress={() => session.connection.disconnect()}>
        Stop
      </Button>
    );
  if (isPaired && session.radio)
    return (
      <Button key="connect" onPress={() => session.connection.choose()}>
        Connect
      </Button>
    );
  return (
    <a class="button" href="#/pair">
      Pair
    </a>
  );
}

/** How the link and the sync stand, with the way forward. */
export function LinkState(): VNode {
  const session = useSession();
  const { phase, syncShare, isSynced, problem, clockProblem, status } = useConnection();
  const simulatedShare = useObservable(session.simulating);
  const { deviceIds, syncedAtMs } = useObservable(preferences);
  const now = useNow(10_000);
  const syncedAt = syncedAtMs[session.source];
  const isPaired = deviceIds[session.source] !== undefined;
  const share = simulatedShare ?? syncShare;
  const activity = share === undefined ? undefined : `${simulatedShare === undefined ? 'Fetching' : 'Simulating'} nights…`;
  const history = isSynced ? 'Up to date' : syncedAt && isPaired ? `Last synced ${ago(now - syncedAt)}` : undefined;
  return (
    <section class="card" aria-label="Connection">
      <div class="link-state">
        <span class={`dot ${phase === 'connected' ? 'good' : ''}`} />
        <Labelled label={<span role="status">{activity ?? PHASES[phase]}</span>} detail={!activity && history} />
        {!activity && <NextStep phase={phase} isPaired={isPaired} />}
      </div>
      {share !== undefined && <progress aria-label={activity} value={share} />}
      {problem && (
        <div role="alert">
          <Notice title={problem} isCaution />
        </div>
      )}
      {clockProblem && <Notice title={clockProblem} isCaution />}
      {status?.hasStorageFault && <Notice title="The device's storage has a fault, so it may not keep every night." isCaution />}
    </section>
  );
}

/** For screens that are about something else. */
export function LinkStateUnlessFine(): VNode | null {
  const { isSynced, clockProblem, status } = useConnection();
  return isSynced && !clockProblem && !status?.hasStorageFault ? null : <LinkState />;
}

/** Controls that work only while the device is connected. */
export function WhileConnected({ children }: { children: ComponentChildren }): VNode {
  const { peer, status } = useConnection();
  return (
    <>
      {!peer && <LinkState />}
      {!peer && (
        <p class="small centred">
          {status ? 'These are the last values that the device sent.' : 'Connect to see and change this.'}
        </p>
      )}
      {status && (
        <fieldset class="stack" disabled={!peer}>
          {children}
        </fieldset>
      )}
    </>
  );
}
