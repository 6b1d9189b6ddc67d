import { useEffect, useLayoutEffect, useReducer, useState } from 'preact/hooks';
import type { Observable } from '../observable.js';

export function useObservable<T>(observable: Observable<T>): T {
  const [, redraw] = useReducer<number, void>((count) => count + 1, 0);
  const { value } = observable;
  useLayoutEffect(() => {
    if (observable.value !== value) redraw();
    return observable.subscribe(() => redraw());
  }, [observable]);
  return value;
}

/** The time, with a redraw at each interval, so that what is shown can age. */
export function useNow(intervalMs: number): number {
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTick((tick) => tick + 1), intervalMs);
    return () => clearInterval(timer);
  }, [intervalMs]);
  return Date.now();
}

/** Keeps the screen on, since a browser stops Bluetooth when the phone locks. A browser may refuse. */
export function useWakeLock(isWanted: boolean): void {
  useEffect(() => {
    if (!isWanted) return undefined;
    const request = (): Promise<WakeLockSentinel | undefined> | undefined => navigator.wakeLock?.request().catch(() => undefined);
    let lock = request();
    const renew = (): void => {
      if (!document.hidden) lock = request();
    };
    document.addEventListener('visibilitychange', renew);
    return () => {
      document.removeEventListener('visibilitychange', renew);
      void lock?.then((sentinel) => sentinel?.release());
    };
  }, [isWanted]);
}
