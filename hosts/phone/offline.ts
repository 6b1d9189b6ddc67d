import { Observable } from './observable.js';

interface InstallPrompt extends Event {
  prompt(): Promise<unknown>;
}

export interface OfflineState {
  readonly isCached: boolean;
  /** Switches to the newer build that has been fetched whole. */
  readonly acceptUpdate?: () => void;
  /** Offers to put the app on the home screen. */
  readonly install?: () => void;
}

export const offline = new Observable<OfflineState>({ isCached: false });

export async function keepOffline(): Promise<void> {
  addEventListener('beforeinstallprompt', (event) => {
    offline.patch({ install: () => void (event as InstallPrompt).prompt().finally(() => offline.patch({ install: undefined })) });
  });
  if (!('serviceWorker' in navigator)) return;
  const { serviceWorker } = navigator;
  let isAccepted = false;
  let hadWorker = serviceWorker.controller !== null;
  serviceWorker.addEventListener('controllerchange', () => {
    if (isAccepted) location.reload();
    // Another tab accepted the new build. This tab may be in a transfer, so it reloads only when its user asks.
    else if (hadWorker) offline.patch({ acceptUpdate: () => location.reload() });
    hadWorker = true;
  });

  const registration = await serviceWorker.register('sw.js');
  const offerWaiting = (): void => {
    if (!registration.waiting || !serviceWorker.controller) return;
    const acceptUpdate = (): void => {
      isAccepted = true;
      registration.waiting?.postMessage('activate');
    };
    offline.patch({ acceptUpdate });
  };
  const watchInstalling = (): void => registration.installing?.addEventListener('statechange', offerWaiting);
  registration.addEventListener('updatefound', watchInstalling);
  watchInstalling();
  offerWaiting();
  // An installed app can stay open for weeks. Without a network the check fails, and that is fine.
  document.addEventListener('visibilitychange', () => {
    if (!document.hidden) registration.update().catch(() => undefined);
  });
  await serviceWorker.ready;
  offline.patch({ isCached: true });
}
