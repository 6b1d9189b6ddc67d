import { useEffect, useRef, useState } from 'preact/hooks';
import { attempt } from './feedback.js';

const SETTLE_MS = 400;

export interface Autosaved<T> {
  readonly value: T;
  readonly change: (value: T) => void;
  readonly progress: 'untouched' | 'saving' | 'saved';
}

/**
 * Edits are saved after a short pause, or when the screen closes. If saving fails, the stored value shows again. `save` also gets
 * the value that the edit began from, so that it can save the difference alone and keep what was changed elsewhere.
 */
export function useAutosave<T>(stored: T, save: (wanted: T, seen: T) => Promise<unknown>): Autosaved<T> {
  const [draft, setDraft] = useState<{ value: T } | undefined>(undefined);
  const [isSaved, setSaved] = useState(false);
  const unsent = useRef<(() => Promise<void>) | undefined>(undefined);
  const seen = useRef(stored);
  const flush = (): void => {
    void unsent.current?.();
    unsent.current = undefined;
  };
  useEffect(() => {
    const timer = setTimeout(flush, SETTLE_MS);
    return () => clearTimeout(timer);
  }, [draft]);
  useEffect(() => {
    document.addEventListener('visibilitychange', flush);
    return () => {
      document.removeEventListener('visibilitychange', flush);
      flush();
    };
  }, []);

  const change = (value: T): void => {
    const edit = { value };
    if (!unsent.current) seen.current = draft ? draft.value : stored;
    const from = seen.current;
    setDraft(edit);
    setSaved(false);
    unsent.current = async () => {
      await attempt(() => save(value, from).then(() => setSaved(true)));
      setDraft((latest) => (latest === edit ? undefined : latest));
    };
  };
  return { value: draft ? draft.value : stored, change, progress: draft ? 'saving' : isSaved ? 'saved' : 'untouched' };
}
