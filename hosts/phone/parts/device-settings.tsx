import type { VNode } from 'preact';
import { DEFAULT_SETTINGS, type Settings } from '../../../src/protocol/settings.js';
import type { Patchable } from '../../../src/protocol/settings-patch.js';
import { useConnection, useSession } from '../current-session.js';
import { useAutosave, type Autosaved } from '../ui/autosave.js';

export function useSetting<Name extends keyof Patchable>(name: Name): Autosaved<Settings[Name]> {
  const { connection } = useSession();
  const { settings = DEFAULT_SETTINGS } = useConnection();
  return useAutosave(settings[name], (wanted, seen) => connection.changeSettings({ [name]: seen }, { [name]: wanted }));
}

export function SavedOnDevice({ progress }: Pick<Autosaved<unknown>, 'progress'>): VNode {
  const text = {
    untouched: 'Kept on the device, which needs no phone at night.',
    saving: 'Saving…',
    saved: 'Saved on the device.',
  };
  return (
    <p class="small" role="status">
      {text[progress]}
    </p>
  );
}
