import { render } from 'preact';
import { App } from './app.js';
import { currentSession, switchSource } from './current-session.js';
import { keepOffline } from './offline.js';
import { preferences } from './preferences.js';
import { Session } from './session.js';

function applyTheme(): void {
  const { theme } = preferences.value;
  document.documentElement.dataset.theme = theme;
  document.querySelectorAll<HTMLMetaElement>('meta[name="theme-color"]').forEach((meta, i) => {
    const scheme = i === 0 ? 'light' : 'dark';
    meta.media = theme === 'system' ? `(prefers-color-scheme: ${scheme})` : theme === scheme ? 'all' : 'not all';
  });
}

applyTheme();
preferences.subscribe(applyTheme);
render(<App />, document.getElementById('app')!);
void switchSource(preferences.value.source);
// If this fails, the app still works while online, and About says so.
keepOffline().catch(() => undefined);

// Another tab may have synced or deleted meanwhile.
document.addEventListener('visibilitychange', () => {
  if (!document.hidden && currentSession.value instanceof Session) currentSession.value.catchUp();
});
