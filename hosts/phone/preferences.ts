// Small choices of this browser. Nothing here is health data, and losing it costs only a new pairing or a click.
import { Observable } from './observable.js';

const KEY = 'lullwave-preferences-1';

/** Where nights come from. Each source has a database of its own. */
export type Source = 'real' | 'virtual' | 'demo';

export interface Preferences {
  readonly theme: 'system' | 'light' | 'dark';
  readonly source: Source;
  /** The browser's name for the paired device of each source. */
  readonly deviceIds: Partial<Record<Source, string>>;
  readonly syncedAtMs: Partial<Record<Source, number>>;
  readonly backedUpAtMs: Partial<Record<Source, number>>;
  /** The losses that the user has been told of. */
  readonly knownLosses: readonly string[];
  /** Stands in for the phone's Bluetooth address with simulated devices. */
  readonly phoneId: string;
}

function stored(): Partial<Preferences> {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? '{}');
  } catch {
    return {};
  }
}

export const preferences = new Observable<Preferences>({
  theme: 'system',
  source: 'real',
  deviceIds: {},
  syncedAtMs: {},
  backedUpAtMs: {},
  knownLosses: [],
  phoneId: crypto.getRandomValues(new Uint32Array(2)).join('-'),
  ...stored(),
});

preferences.subscribe(() => {
  try {
    localStorage.setItem(KEY, JSON.stringify(preferences.value));
  } catch {
    // With storage blocked or full, they last until the page closes.
  }
});

export function remember<Name extends 'deviceIds' | 'syncedAtMs' | 'backedUpAtMs'>(
  name: Name,
  source: Source,
  value: Preferences[Name][Source],
): void {
  preferences.patch({ [name]: { ...preferences.value[name], [source]: value } });
}
