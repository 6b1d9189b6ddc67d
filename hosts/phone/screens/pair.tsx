import type { VNode } from 'preact';
import { MAX_BONDS } from '../../../src/protocol/messages.js';
import { useConnection, useSession } from '../current-session.js';
import { LinkState } from '../parts/link-state.js';
import { NoBluetoothNotice } from '../parts/notices.js';
import { Button } from '../ui/controls.js';
import { Card, LinkRow, Notice, Rows, Screen } from '../ui/layout.js';
import { SimulationButtons } from './welcome.js';

function Steps(): VNode {
  const { connection } = useSession();
  const { phase, problem } = useConnection();
  return (
    <>
      <Card title="Three steps">
        <ol class="steps">
          <li>Plug in your Lullwave and stand near it.</li>
          <li>Press its button. For one minute, it accepts one new phone.</li>
          <li>Choose it from the list, and accept your phone's request to pair.</li>
        </ol>
        {phase === 'idle' && (
          <Button kind="primary" icon="bluetooth" onPress={() => connection.choose()}>
            Choose device
          </Button>
        )}
      </Card>
      {problem && phase === 'idle' && (
        <div role="alert">
          <Notice title={problem} isCaution />
        </div>
      )}
      {phase !== 'idle' && <LinkState />}
      <Card>
        <p>A Lullwave remembers {MAX_BONDS} phones. Pairing one more makes it forget the phone that was paired first.</p>
        <details>
          <summary>If the list is empty</summary>
          <p>
            On Android, allow your browser “Nearby devices” under Settings, Apps, Permissions. Android 11 and older call it
            Location, which must also be switched on. Close the app on any other phone that is connected.
          </p>
        </details>
        <details>
          <summary>If it will not pair</summary>
          <p>
            Remove Lullwave in your phone's Bluetooth settings. Then hold the device's button for five seconds, which makes it
            forget every phone, and try again. Its nights are kept, but Home Assistant will need a new key.
          </p>
        </details>
      </Card>
      <p class="small centred">Only a paired phone can read your nights or change a setting, and the connection is encrypted.</p>
    </>
  );
}

export function Pair(): VNode {
  const { radio } = useSession();
  const { peer, name } = useConnection();
  return (
    <Screen title="Pair" back="#/">
      {!radio && (
        <>
          <NoBluetoothNotice />
          <SimulationButtons />
        </>
      )}
      {radio && !peer && <Steps />}
      {peer && (
        <>
          <Notice title={`Paired with ${name ?? 'your Lullwave'}`} icon="check">
            <p>Its clock follows this phone's, and its nights come here by themselves.</p>
          </Notice>
          {peer.client.hello.hasReplacedBond && (
            <Notice title="Another phone was unpaired" isCaution>
              <p>
                Your Lullwave already had {MAX_BONDS} phones, so it forgot the one that was paired first. That phone keeps its
                nights, but must pair again to get new ones.
              </p>
            </Notice>
          )}
          <LinkState />
          <Rows>
            <LinkRow icon="wave" href="#/placement" label="Check the placement" detail="See your breathing as the radar does" />
            <LinkRow icon="sunrise" href="#/" label="See your nights" />
          </Rows>
        </>
      )}
    </Screen>
  );
}
