import type { VNode } from 'preact';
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
          <li>Press its button. For one minute, it accepts a new phone.</li>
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
        <details>
          <summary>If it will not pair</summary>
          <p>
            Remove Lullwave in your phone's Bluetooth settings. Then hold the device's button for five seconds, which makes it
            forget every phone, and try again. Its nights are kept.
          </p>
        </details>
      </Card>
      <p class="small centred">Only a paired phone can read your nights or change a setting, and the link is encrypted.</p>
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
