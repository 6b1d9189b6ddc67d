// Serves one whole build from its own cache. A new build waits until the user accepts it or closes the app, so a running
// page never meets files of another version.
export {};

declare const self: ServiceWorkerGlobalScope;
/** Filled in by the build step. */
declare const BUILD: { readonly id: string; readonly files: readonly { readonly url: string; readonly integrity?: string }[] };

// Other copies of the app may share this origin.
const PREFIX = `lullwave ${self.registration.scope} `;
const CACHE = PREFIX + BUILD.id;

/** Fails as a whole if a file is missing or of another build, as during a deployment. The old version then stays. */
async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll(BUILD.files.map(({ url, integrity }) => new Request(url, { cache: 'reload', integrity })));
}

async function activate(): Promise<void> {
  const outdated = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(outdated.map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function respond(request: Request): Promise<Response> {
  const url = request.url.replace(/index\.html(?=$|[?#])/, '');
  return (await caches.match(url, { cacheName: CACHE, ignoreSearch: true, ignoreVary: true })) ?? fetch(request);
}

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(activate()));
self.addEventListener('fetch', (event) => {
  if (event.request.method === 'GET') event.respondWith(respond(event.request));
});
self.addEventListener('message', (event) => {
  if (event.data === 'activate') event.waitUntil(self.skipWaiting());
});
