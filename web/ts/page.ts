// The page's entry: gives Rust its glue (see web/src/browser.rs), and starts it.
import init, { page } from "amends-web";
import { EarlyEditor } from "./early";
import { Editor } from "./editor/editor";
import * as files from "./files";
import * as glue from "./glue";
import { compile, startWorker } from "./modules";
import { countDoubleClicksOnce } from "./once";
import * as png from "./png";
import { explainFailure, keepRelease } from "./release";
import * as room from "./room";
import { Viewport } from "./viewport";

async function start(): Promise<void> {
  const early = new EarlyEditor();
  const module = await compile("amends-web_bg.wasm", () => early.callOff());
  Object.assign(globalThis, {
    amends: { ...files, ...glue, ...png, ...room, Editor, Viewport, startWorker },
  });
  await init({ module_or_path: module });
  countDoubleClicksOnce();
  page();
  early.handOver();
  keepRelease();
}

start().catch(explainFailure);
