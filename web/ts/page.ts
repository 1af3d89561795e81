// The page's entry: gives Rust its glue (see web/src/browser.rs), and starts it.
import init, { page } from "amends-web";
import { Editor } from "./editor/editor";
import * as glue from "./glue";
import { compile, startWorker } from "./modules";
import { countDoubleClicksOnce } from "./once";
import * as room from "./room";
import { Viewport } from "./viewport";

async function start(): Promise<void> {
  const module = await compile("amends-web_bg.wasm");
  Object.assign(globalThis, { amends: { ...glue, ...room, Editor, Viewport, startWorker } });
  await init({ module_or_path: module });
  countDoubleClicksOnce();
  page();
  // Without it, as on plain HTTP, the site still works online.
  navigator.serviceWorker?.register("sw.js").catch(() => undefined);
}

start().catch((error: Error) => {
  const status = document.getElementById("loading");
  if (status) status.textContent = `Amends could not start: ${error.message}.`;
});
