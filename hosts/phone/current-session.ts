import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Hardware } from '../../src/protocol/hardware.js';
import type { Shelf } from './data/library.js';
import type { ConnectionState } from './device/connection.js';
import { pause } from './device/pause.js';
import { messageOf } from './errors.js';
import { Observable } from './observable.js';
import { preferences, type KnownDevice, type Source } from './preferences.js';
import { Session, virtualAddress } from './session.js';
import { useObservable } from './ui/hooks.js';

/** Holds the error's message if no session could be opened. */
export const currentSession = new Observable<Session | string | undefined>(undefined);

/** A browser that is still clearing its storage refuses to open it. */
const REOPEN_WAITS_MS = [300, 1000, 3000, 10_000];

let sourceInUse: Source;
let isReopening = false;

/** A clearing is reported once for each database that this page has opened, also by the sources that it has left. */
async function reopen(): Promise<void> {
  if (isReopening) return;
  isReopening = true;
  for (const waitMs of REOPEN_WAITS_MS) {
    await pause(waitMs);
    await switchSource(sourceInUse);
    if (currentSession.value instanceof Session) break;
  }
  isReopening = false;
}

export async function switchSource(wanted: Source): Promise<void> {
  const source = wanted === 'virtual' && !virtualAddress ? 'real' : wanted;
  sourceInUse = source;
  const old = currentSession.value;
  currentSession.set(undefined);
  try {
    if (old instanceof Session) await old.close();
    const session = await Session.open(source, () => void reopen());
    preferences.patch({ source });
    session.start().catch((error: unknown) => session.connection.state.patch({ problem: messageOf(error) }));
    currentSession.set(session);
  } catch (error) {
    currentSession.set(messageOf(error));
  }
}

export const SessionContext = createContext<Session | undefined>(undefined);

export const useSession = (): Session => useContext(SessionContext)!;
export const useShelf = (): Shelf => useObservable(useSession().library.shelf);
export const useKnownDevice = (): KnownDevice | undefined => useObservable(preferences).devices[useSession().source];
export const useIsPaired = (): boolean => useObservable(preferences).deviceIds[useSession().source] !== undefined;
export const useConnection = (): ConnectionState => useObservable(useSession().connection.state);
/** As it was at the last connection. Undefined if the device does not tell. */
export const useHardware = (): Hardware | undefined => useKnownDevice()?.hardware;
