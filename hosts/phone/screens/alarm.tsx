import type { VNode } from 'preact';
import { MAX_ALARM_WINDOW_MIN, type AlarmSettings } from '../../../src/protocol/settings.js';
import { useConnection, useSession } from '../current-session.js';
import { MINUTE_MS } from '../data/time.js';
import { SavedOnDevice, useSetting } from '../parts/device-settings.js';
import { WhileConnected } from '../parts/link-state.js';
import { Slider, Switch } from '../ui/controls.js';
import { attempt } from '../ui/feedback.js';
import { clock, duration } from '../ui/format.js';
import { Card, Notice, Screen } from '../ui/layout.js';

/** In the order of their bits. */
const DAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const MONDAY_FIRST = [1, 2, 3, 4, 5, 6, 0];
const DAY_SETS: Readonly<Record<number, string>> = { 0x7f: 'every day', 0x3e: 'on weekdays', 0x41: 'at weekends' };

export function describeAlarm({ isEnabled, endMinute, windowMin, days }: AlarmSettings): string {
  if (!isEnabled) return 'Off';
  if (days === 0) return 'No day is chosen, so it will not ring';
  const names = MONDAY_FIRST.filter((day) => days & (1 << day)).map((day) => DAYS[day].slice(0, 3));
  const from = windowMin > 0 ? `${clock((endMinute - windowMin) * MINUTE_MS)} – ` : '';
  return `${from}${clock(endMinute * MINUTE_MS)} ${DAY_SETS[days] ?? `on ${names.join(', ')}`}`;
}

export function RingingAlarm(): VNode | null {
  const { connection } = useSession();
  const { status, peer } = useConnection();
  if (!peer || !(status?.isAlarmRinging || status?.isAlarmSnoozed)) return null;
  return (
    <p class="banner ringing" role="alert">
      The alarm is {status.isAlarmRinging ? 'ringing' : 'snoozing'}
      {status.isAlarmRinging && <button onClick={() => attempt(() => connection.client.snoozeAlarm())}>Snooze</button>}
      <button onClick={() => attempt(() => connection.client.dismissAlarm())}>Stop</button>
    </p>
  );
}

export function AlarmClockWarning(): VNode | null {
  const { status, settings } = useConnection();
  if (!settings?.alarm.isEnabled || status?.hasClock !== false) return null;
  return (
    <Notice title="The alarm may not ring" isCaution>
      <p>The device has lost its clock. Connect again to set it.</p>
    </Notice>
  );
}

export function Alarm(): VNode {
  const { value: alarm, change, progress } = useSetting('alarm');
  const { endMinute, windowMin, days } = alarm;
  const setTime = ({ valueAsNumber }: HTMLInputElement): void => {
    if (Number.isFinite(valueAsNumber)) change({ ...alarm, endMinute: Math.floor(valueAsNumber / MINUTE_MS) });
  };
  return (
    <Screen title="Alarm" back="#/tonight">
      <AlarmClockWarning />
      <WhileConnected>
        <Card>
          <Switch
            label="Wake me"
            detail={describeAlarm(alarm)}
            value={alarm.isEnabled}
            onChange={(isEnabled) => change({ ...alarm, isEnabled })}
          />
          <label class="field">
            <span>At the latest</span>
            <input
              type="time"
              required
              value={new Date(endMinute * MINUTE_MS).toISOString().slice(11, 16)}
              onInput={(event) => setTime(event.currentTarget)}
            />
          </label>
          <Slider
            label="Earlier, in light sleep"
            value={windowMin}
            max={MAX_ALARM_WINDOW_MIN}
            step={5}
            text={windowMin > 0 ? `up to ${duration(windowMin)}` : 'never'}
            onChange={(minutes) => change({ ...alarm, windowMin: minutes })}
          />
          <div class="segments days" role="group" aria-label="Days">
            {MONDAY_FIRST.map((day) => (
              <label key={day}>
                <input
                  class="cover"
                  type="checkbox"
                  aria-label={DAYS[day]}
                  checked={!!(days & (1 << day))}
                  onChange={() => change({ ...alarm, days: days ^ (1 << day) })}
                />
                {DAYS[day].slice(0, 2)}
              </label>
            ))}
          </div>
          <SavedOnDevice progress={progress} />
        </Card>
      </WhileConnected>
      <p class="small centred">
        It rings at the first light sleep in the window, and always by its end. A power cut takes the device's clock, so connect
        after one: until then the alarm may be late or silent.
      </p>
    </Screen>
  );
}
