// Fetches the WebAssembly modules, and starts workers.
import { fetchFile } from "./release";

/** `onArrival` hears when the last byte has come, which is before it is compiled. */
export async function compile(file: string, onArrival?: () => void): Promise<WebAssembly.Module> {
  const response = await fetchFile(file);
  if (onArrival) response.clone().arrayBuffer().then(onArrival, onArrival);
  // Streaming needs the right media type, which not every static host sends.
  const streams = response.headers.get("content-type") === "application/wasm";
  return streams ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

export interface RunningWorker {
  send(order: string): void;
  terminate(): void;
}

interface Engine {
  module: WebAssembly.Module;
  /** The address of the worker's script, which is held in memory. A sandboxed iframe may start no other. */
  script: string;
}

let engine: Promise<Engine> | undefined;

async function fetchEngine(): Promise<Engine> {
  const text = fetchFile("worker.js").then((response) => response.text());
  const [module, script] = await Promise.all([compile("amends-worker_bg.wasm"), text]);
  return { module, script: URL.createObjectURL(new Blob([script], { type: "text/javascript" })) };
}

/** It is fetched once, so every worker is of one release. A fetch that failed is tried again by the next worker. */
function keptEngine(): Promise<Engine> {
  engine ??= fetchEngine().catch((error: Error) => {
    engine = undefined;
    throw error;
  });
  return engine;
}

/** Orders may be sent at once. They wait until the worker has come. */
export function startWorker(onReport: (report: string) => void, onDeath: () => void): RunningWorker {
  const waiting: string[] = [];
  let worker: Worker | undefined;
  let isWanted = true;
  const die = (): void => {
    if (isWanted) onDeath();
  };
  const start = ({ module, script }: Engine): void => {
    if (!isWanted) return;
    worker = new Worker(script);
    worker.onmessage = ({ data }: MessageEvent<string>) => onReport(data);
    worker.onerror = (event) => {
      event.preventDefault();
      die();
    };
    for (const message of [module, ...waiting]) worker.postMessage(message);
  };
  keptEngine().then(start).catch(die);
  return {
    send(order) {
      if (worker) worker.postMessage(order);
      else waiting.push(order);
    },
    terminate() {
      isWanted = false;
      if (worker) worker.onmessage = null;
      worker?.terminate();
    },
  };
}
