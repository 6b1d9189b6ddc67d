import type { VNode } from 'preact';
import type { Control } from '../../../src/simulator/virtual/gatt-messages.js';
import { switchSource, useSession } from '../current-session.js';
import { LinkState } from '../parts/link-state.js';
import { go } from '../route.js';
import { Button } from '../ui/controls.js';
import { toast } from '../ui/feedback.js';
import { Card, Screen } from '../ui/layout.js';
import { SimulationButtons } from './welcome.js';

const CONTROLS: readonly (readonly [string, Control])[] = [
  ['Press its button', { op: 'pressButton' }],
  ['Drop the connection', { op: 'dropLink' }],
  ['Cut its power', { op: 'powerCut' }],
  ['Run at 60× speed', { op: 'setSpeed', speed: 60 }],
  ['Run in real time', { op: 'setSpeed', speed: 1 }],
];

function Controls(): VNode {
  const session = useSession();
  const perform = async (label: string, control: Control): Promise<void> => {
    await session.simulate(control);
    toast(`Done: ${label.toLowerCase()}.`);
  };
  const leave = (): Promise<void> => switchSource('real').then(() => go('#/'));
  return (
    <>
      <LinkState />
      <Card title="Do something to it">
        <div class="buttons">
          {CONTROLS.map(([label, control]) => (
            <Button key={label} onPress={() => perform(label, control)}>
              {label}
            </Button>
          ))}
        </div>
      </Card>
      <Button kind="primary" onPress={leave}>
        {session.source === 'demo' ? 'Leave the demo' : 'Leave the virtual device'}
      </Button>
    </>
  );
}

export function Simulation(): VNode {
  return (
    <Screen title="Simulation" back="#/settings">
      <p class="muted">
        A simulated device runs the real firmware on a simulated sleeper. Its nights are kept apart from yours, and those of the
        demo are deleted when you leave it.
      </p>
      {useSession().isSimulated ? <Controls /> : <SimulationButtons />}
    </Screen>
  );
}
