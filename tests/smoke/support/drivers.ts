// Starts the system's Firefox or WebKit, and sends it WebDriver's commands.
// Playwright drives only builds of its own, and a class has the ones that the system ships.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** Each command by its name in Firefox's Marionette, with its path in the W3C protocol. */
const PATHS = {
  Navigate: "url",
  Refresh: "refresh",
  Back: "back",
  ExecuteScript: "execute/sync",
  PerformActions: "actions",
  SetWindowRect: "window/rect",
};

export interface Driver {
  send(command: keyof typeof PATHS, parameters?: object): Promise<unknown>;
  quit(): Promise<void>;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** The program gets a home and a process group of its own, so that it leaves nothing behind. */
function launch(home: string, program: string, parameters: string[]): ChildProcess {
  const env = { ...process.env, HOME: home };
  return spawn(program, parameters, { env, detached: true, stdio: "ignore" });
}

async function stop(child: ChildProcess): Promise<void> {
  if (child.pid === undefined || child.exitCode !== null) return;
  process.kill(-child.pid);
  await once(child, "exit");
}

async function onceListening(child: ChildProcess, port: number): Promise<Socket> {
  while (child.exitCode === null) {
    const socket = connect(port, "127.0.0.1");
    if (await once(socket, "connect").catch(() => undefined)) return socket;
    await sleep(200);
  }
  throw new Error(`${child.spawnfile} ended with status ${child.exitCode}`);
}

/** Marionette frames a message as its length in bytes, a colon, and JSON. */
async function* messages(socket: Socket): AsyncGenerator<unknown, undefined> {
  let pending = Buffer.alloc(0);
  for await (const chunk of socket) {
    pending = Buffer.concat([pending, chunk]);
    for (let colon = pending.indexOf(":"); colon > 0; colon = pending.indexOf(":")) {
      const end = colon + 1 + Number(pending.subarray(0, colon));
      if (pending.length < end) break;
      yield JSON.parse(pending.subarray(colon + 1, end).toString());
      pending = pending.subarray(end);
    }
  }
}

/** Marionette is built into Firefox, and Debian has no geckodriver. */
export async function firefox(home: string): Promise<Driver> {
  const port = await freePort();
  const profile = join(home, "profile");
  mkdirSync(profile, { recursive: true });
  writeFileSync(join(profile, "user.js"), `user_pref("marionette.port", ${port});\n`);
  const child = launch(home, process.env.FIREFOX ?? "firefox-esr", [
    "--headless",
    "--marionette",
    "--profile",
    profile,
  ]);
  const socket = await onceListening(child, port);
  const replies = messages(socket);
  await replies.next();
  let sent = 0;
  const send = async (command: string, parameters: object = {}) => {
    const json = JSON.stringify([0, ++sent, `WebDriver:${command}`, parameters]);
    socket.write(`${Buffer.byteLength(json)}:${json}`);
    type Reply = [number, number, { message: string } | null, { value?: unknown } | null];
    const [, , error, result] = (await replies.next()).value as Reply;
    if (error) throw new Error(`${command}: ${error.message}`);
    return result?.value;
  };
  await send("NewSession");
  return { send, quit: () => stop(child) };
}

/** WebKitGTK has no headless mode, so it runs on a virtual screen. */
export async function webkit(home: string): Promise<Driver> {
  const port = await freePort();
  mkdirSync(home, { recursive: true });
  const screen = ["--auto-servernum", "--server-args=-screen 0 1440x1000x24"];
  const child = launch(home, "xvfb-run", [...screen, "WebKitWebDriver", `--port=${port}`]);
  (await onceListening(child, port)).destroy();
  const post = async (path: string, parameters: object = {}) => {
    const response = await fetch(`http://127.0.0.1:${port}/${path}`, {
      method: "POST",
      body: JSON.stringify(parameters),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  };
  const { sessionId } = await post("session", { capabilities: {} }).catch(async (error) => {
    await stop(child);
    throw error;
  });
  return {
    send: (command, parameters) => post(`session/${sessionId}/${PATHS[command]}`, parameters),
    quit: () => stop(child),
  };
}
