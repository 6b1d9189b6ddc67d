import type { VNode } from 'preact';
import { OUTPUT_STAGES } from '../../../src/protocol/settings.js';
import { SavedOnDevice, useSetting } from '../parts/device-settings.js';
import { WhileConnected } from '../parts/link-state.js';
import { Slider, Switch } from '../ui/controls.js';
import { STAGE_PHRASES } from '../ui/format.js';
import { Card, Screen } from '../ui/layout.js';

const FULL = 100;

function Output({ name, title }: { name: 'light' | 'noise' | 'switch'; title: string }): VNode {
  const { value: levels, change, progress } = useSetting(name);
  return (
    <Card title={title}>
      <div class="levels">
        {OUTPUT_STAGES.map((stage) => {
          const [label, level] = [STAGE_PHRASES[stage], levels[stage]];
          const set = (value: number): void => change({ ...levels, [stage]: value });
          if (name === 'switch')
            return <Switch key={stage} label={label} value={level > 0} onChange={(isOn) => set(isOn ? FULL : 0)} />;
          return (
            <Slider
              key={stage}
              label={label}
              value={level}
              max={FULL}
              step={5}
              text={level > 0 ? `${level} %` : 'off'}
              onChange={set}
            />
          );
        })}
      </div>
      <SavedOnDevice progress={progress} />
    </Card>
  );
}

export function Room(): VNode {
  return (
    <Screen title="Room" back="#/settings">
      <p class="muted">
        The device's outputs follow your stage: a lamp that dims as you drift off, or a radio that stops once you sleep.
      </p>
      <WhileConnected>
        <Output name="light" title="Lamp" />
        <Output name="noise" title="White noise" />
        <Output name="switch" title="Switch" />
      </WhileConnected>
    </Screen>
  );
}
