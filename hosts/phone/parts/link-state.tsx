import type { ComponentChildren, VNode } from 'preact';
import { MAX_BONDS } from '../../../src/protocol/messages.js';
import { useConnection, useIsPaired, useKnownDevice, useSession } from '../current-session.js';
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
  if (isPaired && session.radio) return null;
  return (
    <a class="button" href="#/pair">
      Pair
    </a>
  );
}

/** Whether the next step is the browser's list of devices, which only a tap can open. */
export function useNeedsTap(): boolean {
  const { radio } = useSession();
  const { phase, needsChooser } = useConnection();
  const isPaired = useIsPaired();
  return radio !== undefined && (phase === 'idle' ? isPaired : phase === 'searching' && needsChooser === true);
}

function ConnectButton(): VNode {
  const { connection, isSimulated } = useSession();
  const { phase } = useConnection();
  const name = useKnownDevice()?.name ?? 'your Lullwave';
  return (
    <>
      <Button kind="primary" icon="bluetooth" onPress={() => connection.choose()}>
        Connect
      </Button>
      <p class="small centred">
        {phase === 'idle'
          ? 'This fetches your newest nights.'
          : 'If it is near and plugged in, the browser has lost track of it.'}
        {!isSimulated && ` Choose ${name} in the list that opens.`}
      </p>
    </>
  );
}

/** The state of the link and the sync, with the next step. */
export function LinkState(): VNode {
  const session = useSession();
  const { phase, syncShare, isSynced, problem, clockProblem, status } = useConnection();
  const simulatedShare = useObservable(session.simulating);
  const { syncedAtMs } = useObservable(preferences);
  const needsTap = useNeedsTap();
  const now = useNow(10_000);
  const syncedAt = syncedAtMs[session.source];
  const isPaired = useIsPaired();
  const share = simulatedShare ?? syncShare;
  const activity = share === undefined ? undefined : `${simulatedShare === undefined ? 'Fetching' : 'Simulating'} nights…`;
  const history = isSynced ? 'Up to date' : syncedAt && isPaired ? `Last updated ${ago(now - syncedAt)}` : undefined;
  return (
    <section class="card" aria-label="Connection">
      <div class="link-state">
        <span class={`dot ${phase === 'connected' ? 'good' : ''}`} />
        <Labelled label={<span role="status">{activity ?? PHASES[phase]}</span>} detail={!activity && history} />
        {!activity && <NextStep phase={phase} isPaired={isPaired} />}
      </div>
      {needsTap && !activity && <ConnectButton />}
      {phase === 'needsButton' && isPaired && (
        <p class="small">
          It no longer knows this phone. It was reset, or {MAX_BONDS} other phones were paired since. If the button does not help,
          remove Lullwave in the phone's Bluetooth settings and try again.
        </p>
      )}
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
        <p class="small centred">{status ? 'These are the last values that the device sent.' : 'Connect to change this.'}</p>
      )}
      {status && (
        <fieldset class="stack" disabled={!peer}>
          {children}
        </fieldset>
      )}
    </>
  );
}
