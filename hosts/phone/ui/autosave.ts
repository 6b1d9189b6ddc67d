import { useEffect, useRef, useState } from 'preact/hooks';
import { attempt } from './feedback.js';

const SETTLE_MS = 400;

export interface Autosaved<T> {
  readonly value: T;
  readonly change: (value: T) => void;
  readonly progress: 'untouched' | 'saving' | 'saved';
}

/** Edits are saved once the hand rests, or the screen closes. If saving fails, the stored value shows again. */
export function useAutosave<T>(stored: T, save: (value: T) => Promise<unknown>): Autosaved<T> {
  const [draft, setDraft] = useState<{ value: T } | undefined>(undefined);
  const [isSaved, setSaved] = useState(false);
  const unsent = useRef<(() => Promise<void>) | undefined>(undefined);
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
    setDraft(edit);
    setSaved(false);
    unsent.current = async () => {
      await attempt(() => save(value).then(() => setSaved(true)));
      setDraft((latest) => (latest === edit ? undefined : latest));
    };
  };
  return { value: draft ? draft.value : stored, change, progress: draft ? 'saving' : isSaved ? 'saved' : 'untouched' };
}
