import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { SIGNAL_FRAMES, SIGNAL_RATE_HZ, type SignalPacket } from '../../../src/protocol/messages.js';
import { linePath } from '../../../src/client/charts/geometry.js';
import { mean, measured, type Series } from '../../../src/client/statistics.js';
import { useConnection } from '../current-session.js';
import { LinkStateUnlessFine } from '../parts/link-state.js';
import { percent } from '../ui/format.js';
import { useNow, useWakeLock } from '../ui/hooks.js';
import { Card, Figure, Screen } from '../ui/layout.js';

const WINDOW_S = 20;
const PACKETS = (WINDOW_S * SIGNAL_RATE_HZ) / SIGNAL_FRAMES;
const STALE_MS = 3000;
const HEIGHT = 100;
/** Of the converter's half range. The scale stops here, so that bare noise looks as small as it is. */
const LEAST_SWING = 0.02;
const [FAIR, GOOD] = [0.3, 0.6];

interface Trace {
  /** Null where a packet was lost. */
  readonly packets: readonly (SignalPacket | null)[];
  readonly heardAtMs: number;
}

function withPacket({ packets }: Trace, packet: SignalPacket): Trace {
  const lost = (packet.counter - (packets.at(-1)?.counter ?? packet.counter - 1) - 1) & 0xff;
  const isRepeat = lost === 0xff;
  return { packets: isRepeat ? packets : [...packets, ...Array(lost).fill(null), packet].slice(-PACKETS), heardAtMs: Date.now() };
}

function useTrace(): Trace {
  const { peer } = useConnection();
  const [trace, setTrace] = useState<Trace>({ packets: Array(PACKETS).fill(null), heardAtMs: 0 });
  useEffect(() => {
    // Only a drop makes these fail, and that shows by itself.
    const watching = peer?.client.watchSignal((packet) => setTrace((old) => withPacket(old, packet)));
    watching?.catch(() => undefined);
    return () => void watching?.then((stop) => stop()).catch(() => undefined);
  }, [peer]);
  return trace;
}

function centredChannel({ packets }: Trace, channel: number): Series {
  const values = packets.flatMap((packet) =>
    Array.from({ length: SIGNAL_FRAMES }, (_, i) => packet?.samples[2 * i + channel] ?? null),
  );
  const offset = mean(values) ?? 0;
  return values.map((value) => (value === null ? null : value - offset));
}

function judge({ packets }: Trace): { verdict: string; advice: string } {
  const { quality } = packets.at(-1)!;
  if (packets.slice(-PACKETS / 4).some((packet) => packet?.isClipped)) {
    return {
      verdict: 'Too strong',
      advice: 'The signal hits its limits. If it does so while you lie still, move the device further away.',
    };
  }
  if (quality >= GOOD) return { verdict: 'Good', advice: 'If the waves follow your breathing, this is the place.' };
  if (quality >= FAIR)
    return { verdict: 'Fair', advice: 'Usable. Aim it more squarely at your chest, or move it a little closer.' };
  return { verdict: 'Weak', advice: 'Little but noise. Lie in bed, and aim the device at your chest.' };
}

export function Placement(): VNode {
  const { peer, status } = useConnection();
  const trace = useTrace();
  const isStale = useNow(1000) - trace.heardAtMs > STALE_MS || !peer;
  useWakeLock(peer !== undefined);
  const channels = [centredChannel(trace, 0), centredChannel(trace, 1)];
  const swing = Math.max(LEAST_SWING, ...measured(channels.flat()).map(Math.abs));
  const yOf = (value: number): number => (HEIGHT / 2) * (1 - (0.85 * value) / swing);
  const silence = peer && !status?.hasRadar ? 'The radar gives no samples. Check its wiring.' : 'No live signal is coming in.';
  const { verdict, advice } = isStale ? { verdict: 'No signal', advice: silence } : judge(trace);
  const quality = isStale ? 0 : trace.packets.at(-1)!.quality;
  return (
    <Screen title="Placement" back="#/tonight">
      <LinkStateUnlessFine />
      <div class={isStale ? 'stale' : ''}>
        <Card title="Live signal" aside={!isStale && <Figure>{percent(quality)}</Figure>}>
          <svg
            class="chart scope"
            role="img"
            aria-label="The radar's two channels"
            viewBox={`0 0 ${channels[0].length} ${HEIGHT}`}
            preserveAspectRatio="none"
          >
            <path class="trace rem" d={linePath(channels[1], yOf)} />
            <path class="trace tone-accent" d={linePath(channels[0], yOf)} />
          </svg>
          <ul class="legend">
            <li class="tone-accent">
              <span class="dot" />I
            </li>
            <li class="rem">
              <span class="dot" />Q
            </li>
            <li>The radar's raw channels, last {WINDOW_S} s</li>
          </ul>
          <progress aria-label="Signal quality" value={quality} />
          <p>
            <strong role="status">{verdict}.</strong> {advice}
          </p>
        </Card>
      </div>
      <Card title="Where to put it">
        <ol class="steps">
          <li>Stand it beside the bed, within about a metre of your chest and a little above the mattress.</li>
          <li>Aim it at your chest, away from fans, curtains and anyone else in the bed.</li>
          <li>Lie as you sleep and breathe calmly. Then hold your breath for a moment: the waves should flatten.</li>
        </ol>
      </Card>
    </Screen>
  );
}
