// Which release of the site this tab runs. A tab may stay open while the site is updated, and must not mix the two.
//
// Every file is asked for with the release's name, and the service worker answers from that release's store. With
// no such store, the page makes sure that the site is still the same before it uses a file.

const script = document.currentScript as HTMLScriptElement;
const RELEASE = new URL(script.src).searchParams.get("release") ?? "";
/** As web/ts/offline/sw.ts names it. */
const STORE = `amends ${new URL("./", script.src)} ${RELEASE}`;

let isRunning = false;

/** One of the site's own files. */
export async function fetchFile(path: string): Promise<Response> {
  const fetching = fetch(`${path}?release=${RELEASE}`);
  // At the start there is no need to ask, since the page itself has only just come.
  const [response, isOutdated] = await Promise.all([fetching, isRunning && hasMovedOn()]);
  if (isOutdated) {
    window.dispatchEvent(new Event("outdated"));
    throw new Error("the site has been updated");
  }
  if (!response.ok) throw new Error(`${path} could not be fetched (${response.status})`);
  return response;
}

async function isStored(): Promise<boolean> {
  try {
    return navigator.serviceWorker.controller !== null && (await caches.has(STORE));
  } catch {
    return false;
  }
}

async function hasMovedOn(): Promise<boolean> {
  if (await isStored()) return false;
  const index = await fetch("index.html", { cache: "no-cache" }).catch(() => undefined);
  return index?.ok === true && !(await index.text()).includes(`?release=${RELEASE}`);
}

/** Has this release stored for offline use, and keeps that store for as long as the tab is open. */
export async function keepRelease(): Promise<void> {
  isRunning = true;
  try {
    await Promise.all([
      navigator.serviceWorker.register("sw.js").then((registration) => registration.update()),
      navigator.locks.request(STORE, { mode: "shared" }, () => new Promise<never>(() => undefined)),
    ]);
  } catch {
    // Plain HTTP and a sandboxed iframe have no service worker, and an offline visit has no update.
  }
}

/** Says why the page stays empty. */
export function explainFailure(error: Error): void {
  const status = document.getElementById("loading");
  if (!status) return;
  status.textContent = `Amends could not start: ${error.message}.`;
  if (window.origin !== "null") return;
  const link = {
    href: location.href,
    target: "_blank",
    rel: "noopener",
    textContent: "open it in a tab of its own",
  };
  status.replaceChildren(
    "Amends could not start, because this sandboxed frame may not fetch its program. ",
    "Add allow-same-origin to the frame's sandbox, or ",
    Object.assign(document.createElement("a"), link),
    ".",
  );
}
