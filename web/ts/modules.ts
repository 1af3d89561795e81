// Fetches the WebAssembly modules, and starts workers.

export async function compile(file: string): Promise<WebAssembly.Module> {
  const response = await fetch(file);
  if (!response.ok) throw new Error(`its program could not be fetched (${response.status})`);
  // Streaming needs the right media type, which not every static host sends.
  const streams = response.headers.get("content-type") === "application/wasm";
  return streams ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

export interface RunningWorker {
  send(order: string): void;
  terminate(): void;
}

let engine: Promise<WebAssembly.Module> | undefined;

/** The worker's module, which is fetched once. A fetch that failed is tried again by the next worker. */
export function compileEngine(): Promise<WebAssembly.Module> {
  engine ??= compile("amends-worker_bg.wasm").catch((error: Error) => {
    engine = undefined;
    throw error;
  });
  return engine;
}

/** Orders may be sent at once. The worker keeps them until its module has come. */
export function startWorker(onReport: (report: string) => void, onDeath: () => void): RunningWorker {
  const worker = new Worker("worker.js", { type: "module" });
  let isWanted = true;
  const die = (): void => {
    if (isWanted) onDeath();
  };
  worker.onmessage = ({ data }: MessageEvent<string>) => onReport(data);
  worker.onerror = (event) => {
    event.preventDefault();
    die();
  };
  compileEngine().then((module) => worker.postMessage(module), die);
  return {
    send: (order) => worker.postMessage(order),
    terminate() {
      isWanted = false;
      worker.onmessage = null;
      worker.terminate();
    },
  };
}
