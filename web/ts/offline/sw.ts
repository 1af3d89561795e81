// The service worker. It stores each release whole, and answers a tab from the store of that tab's release.
//
// Only the page itself is asked of the network first. So the network cannot stall a release that is stored, and files
// of two releases never meet.

declare const self: ServiceWorkerGlobalScope;
declare const FILES: string[];
declare const RELEASE: string;

/** How long a visit waits for the newest release, before it takes the stored one. */
const PATIENCE_MS = 4000;
// Two copies of the site may share an origin, each under its own path.
const PREFIX = `amends ${self.registration.scope} `;

function stored(request: RequestInfo, release: string): Promise<Response | undefined> {
  return caches.match(request, { cacheName: PREFIX + release, ignoreSearch: true, ignoreVary: true });
}

async function store(): Promise<void> {
  const cache = await caches.open(PREFIX + RELEASE);
  const request = (file: string) => new Request(`${file}?release=${RELEASE}`, { cache: "no-cache" });
  await cache.addAll(["./", ...FILES].map(request));
  await self.skipWaiting();
}

/** An open tab holds a lock that has the name of its release's store. */
async function dropUnused(): Promise<void> {
  const { held = [] } = await navigator.locks.query();
  const wanted = [PREFIX + RELEASE, ...held.map((lock) => lock.name)];
  const unused = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && !wanted.includes(name));
  await Promise.all(unused.map((name) => caches.delete(name)));
}

/** The page from the network, provided that the files which it starts from can be had too. */
async function newestPage(request: Request, signal: AbortSignal): Promise<Response> {
  const page = await fetch(request, { cache: "no-cache", signal });
  if (page.status >= 500) throw new Error(page.statusText);
  const files = [...(await page.clone().text()).matchAll(/[\w.-]+\?release=(\w+)/g)];
  const reach = async ([file, release = RELEASE]: RegExpMatchArray) =>
    (await stored(file, release)) ?? fetch(file, { method: "HEAD", signal });
  await Promise.all(files.map(reach));
  return page;
}

async function visit(request: Request): Promise<Response> {
  const page = await stored(request, RELEASE);
  if (!page) return fetch(request);
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), PATIENCE_MS);
  const newest = await newestPage(request, patience.signal).catch(() => page);
  clearTimeout(timer);
  return newest;
}

async function file(request: Request): Promise<Response> {
  const release = new URL(request.url).searchParams.get("release");
  const own = await stored(request, release ?? RELEASE);
  // The page itself is fetched only to see whether the site has moved on.
  return own && !request.url.endsWith("/index.html") ? own : fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(store()));
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim().then(dropUnused)));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method === "GET")
    event.respondWith(request.mode === "navigate" ? visit(request) : file(request));
});

export {};
