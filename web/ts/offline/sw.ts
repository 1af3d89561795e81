// The service worker. A visit asks the network first, so it gets the newest release. Where the network fails or
// stalls, the whole visit is served from one stored release, so that files of two releases never meet.

declare const self: ServiceWorkerGlobalScope;
declare const FILES: string[];
declare const RELEASE: string;

const PATIENCE_MS = 4000;
// Two copies of the site may share an origin, each under its own path.
const PREFIX = `amends ${self.registration.scope} `;
const CACHE = PREFIX + RELEASE;
const offlineVisits = new Set<string>();

async function store(): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll(["./", ...FILES].map((file) => new Request(file, { cache: "no-cache" })));
  await self.skipWaiting();
}

async function takeOver(): Promise<void> {
  const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(old.map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function respond({ request, clientId, resultingClientId }: FetchEvent): Promise<Response> {
  const stored = await caches.match(request, { cacheName: CACHE, ignoreSearch: true, ignoreVary: true });
  if (!stored) return fetch(request);
  if (request.mode !== "navigate" && offlineVisits.has(clientId)) return stored;

  const stalled = new AbortController();
  const timer = request.mode === "navigate" ? setTimeout(() => stalled.abort(), PATIENCE_MS) : undefined;
  const fresh = await fetch(request, { cache: "no-cache", signal: stalled.signal }).catch(() => undefined);
  clearTimeout(timer);
  if (fresh && fresh.status < 500) return fresh;
  if (request.mode === "navigate") offlineVisits.add(resultingClientId);
  return stored;
}

self.addEventListener("install", (event) => event.waitUntil(store()));
self.addEventListener("activate", (event) => event.waitUntil(takeOver()));
self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(respond(event));
});

export {};
