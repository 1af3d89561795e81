// The page's entry: gives Rust its glue (see web/src/browser.rs), and starts it.
import init, { page } from "amends-web";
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
  const module = await compile("amends-web_bg.wasm");
  Object.assign(globalThis, {
    amends: { ...files, ...glue, ...png, ...room, Editor, Viewport, startWorker },
  });
  await init({ module_or_path: module });
  countDoubleClicksOnce();
  page();
  keepRelease();
}

start().catch(explainFailure);
