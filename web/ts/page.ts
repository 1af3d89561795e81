// The page's entry: gives Rust its glue (see web/src/browser.rs), and starts it.
import init, { page } from "amends-web";
import { Editor } from "./editor/editor";
import * as glue from "./glue";
import { Viewport } from "./viewport";

async function start(): Promise<void> {
  const response = await fetch("amends-web_bg.wasm");
  if (!response.ok) throw new Error(`its program could not be fetched (${response.status})`);
  // Streaming needs the right media type, which not every static host sends.
  const module = await (response.headers.get("content-type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer()));
  Object.assign(globalThis, {
    amends: { ...glue, Editor, Viewport, startWorker: glue.workerStarter(module) },
  });
  await init({ module_or_path: module });
  page();
  // Without it, as on plain HTTP, the site still works online.
  navigator.serviceWorker?.register("sw.js").catch(() => undefined);
}

start().catch((error: Error) => {
  const status = document.getElementById("loading");
  if (status) status.textContent = `Amends could not start: ${error.message}.`;
});
