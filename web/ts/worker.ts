// The worker's entry. One message is the compiled module, and the rest are orders for the runner.
import init, { Runner } from "amends-worker";

let runner: Runner | undefined;
const inbox: string[] = [];

// Turns are tasks of their own, so that new orders arrive between them. A timer would be throttled.
const turns = new MessageChannel();
let scheduled = false;

function schedule(): void {
  if (!scheduled) turns.port2.postMessage(null);
  scheduled = true;
}

turns.port1.onmessage = () => {
  scheduled = false;
  if (!runner) return;
  for (const order of inbox.splice(0)) runner.receive(order);
  if (runner.turn((report) => postMessage(report))) schedule();
};

async function start(module: WebAssembly.Module): Promise<void> {
  await init({ module_or_path: module });
  runner = new Runner();
  schedule();
}

self.onmessage = ({ data }: MessageEvent<WebAssembly.Module | string>) => {
  if (typeof data === "string") inbox.push(data);
  else start(data).catch(reportError);
  schedule();
};
