import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Control } from '../../node/virtual/gatt-messages.js';
import { switchSource, useSession } from '../current-session.js';
import { LinkState } from '../parts/link-state.js';
import { go } from '../route.js';
import { Button, Segments } from '../ui/controls.js';
import { attempt } from '../ui/feedback.js';
import { Card, Screen } from '../ui/layout.js';
import { SimulationButtons } from './welcome.js';

const SPEEDS = [[1, '1×'], [10, '10×'], [60, '60×']] as const;

const CONTROLS: readonly (readonly [string, Control])[] = [
  ['Press its button', { op: 'pressButton' }],
  ['Drop the link', { op: 'dropLink' }],
  ['Cut its power', { op: 'powerCut' }],
  ['Skip half an hour', { op: 'advance', seconds: 1800 }],
  ['Sleep a week', { op: 'sleepNights', nights: 7 }],
];

function Controls(): VNode {
  const session = useSession();
  const [speed, setSpeed] = useState<number | undefined>(undefined);
  const changeSpeed = (value: number | undefined): void => {
    void attempt(() => session.simulate({ op: 'setSpeed', speed: value! }).then(() => setSpeed(value)));
  };
  const leave = (): Promise<void> => switchSource('real').then(() => go('#/'));
  return (
    <>
      <LinkState />
      <Card title="Do something to it">
        <div class="buttons">
          {CONTROLS.map(([label, control]) => (
            <Button key={label} onPress={() => session.simulate(control, control.op === 'sleepNights')}>{label}</Button>
          ))}
        </div>
      </Card>
      <Card title="Speed of time"><Segments label="Speed of time" value={speed} options={SPEEDS} onChange={changeSpeed} /></Card>
      <Button kind="primary" onPress={leave}>{session.source === 'demo' ? 'Leave the demo' : 'Leave the virtual device'}</Button>
    </>
  );
}

export function Simulation(): VNode {
  return (
    <Screen title="Simulation" back="#/settings">
      <p class="muted">
        A simulated device runs the real firmware on a simulated sleeper. Its nights are kept apart from yours, and those of the demo are
        deleted when you leave it.
      </p>
      {useSession().isSimulated ? <Controls /> : <SimulationButtons />}
    </Screen>
  );
}
