// Trunk's last step: shrinks the WebAssembly, and bundles the TypeScript, the styles and the examples beside it.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { type BuildOptions, build } from "esbuild";
import { withNamesInOrder } from "./order";

const site = process.env.TRUNK_STAGING_DIR;
if (!site) throw new Error("Trunk runs this script: use scripts/build");
const bindings = {
  "amends-web": join(site, "amends-web.js"),
  "amends-worker": join(site, "amends-worker.js"),
};
const isRelease = process.env.TRUNK_PROFILE === "release";

const WASM_OPT = "node_modules/binaryen/bin/wasm-opt";
// These passes of `-Oz` make the module smaller, but make it compress worse.
const SKIPPED = ["inlining-optimizing", "merge-similar-functions", "local-cse", "ssa-nomerge"];

async function shrink(module: string, passes: string[]): Promise<void> {
  const run = (...flags: string[]) =>
    promisify(execFile)(process.execPath, [WASM_OPT, module, "-o", module, ...flags]);
  await run(...passes, "--reorder-functions", "--strip-debug", "--strip-producers");
  writeFileSync(module, withNamesInOrder(readFileSync(module)));
  await run("--reorder-functions-by-name", "--strip-debug");
}

if (isRelease) {
  const skipped = SKIPPED.map((pass) => `--skip-pass=${pass}`);
  await Promise.all([
    shrink(join(site, "amends-web_bg.wasm"), ["-Oz", ...skipped]),
    // On the worker, a full pass takes twice as long and gains little.
    shrink(join(site, "amends-worker_bg.wasm"), ["-O1"]),
  ]);
}

const common: BuildOptions = {
  bundle: true,
  minify: isRelease,
  target: ["es2022", "chrome111", "firefox114", "safari16.5"],
  charset: "utf8",
  outdir: site,
  logLevel: "warning",
};

await build({
  ...common,
  entryPoints: { page: "web/ts/page.ts", worker: "web/ts/worker.ts" },
  // A sandboxed iframe may run a plain script where it may not run a module.
  format: "iife",
  define: { "import.meta.url": "location.href" },
  alias: bindings,
});
await build({ ...common, entryPoints: { page: "static/styles/index.css" } });
for (const file of Object.values(bindings)) rmSync(file);

type Example = { file: string; second?: string; scenario?: string; attachments?: string[] };

// One file compresses better than a hundred small ones, and takes one request.
const example = (...path: string[]): string => readFileSync(join("static/examples", ...path), "utf8");
const shelves = (JSON.parse(example("index.json")) as string[]).map((folder) => {
  const group: { examples: Example[] } = JSON.parse(example(folder, "index.json"));
  const names = group.examples.flatMap((it) =>
    [it.file, it.second ?? [], it.scenario ?? [], it.attachments ?? []].flat(),
  );
  return [group, [...new Set(names)].map((name) => [name, example(folder, name)])];
});
writeFileSync(join(site, "examples.json"), JSON.stringify(shelves));

// The service worker lists the release's files and is named by their contents, so every release changes it.
const files = readdirSync(site, { recursive: true, encoding: "utf8" })
  .filter((file) => statSync(join(site, file)).isFile())
  .map((file) => file.replaceAll("\\", "/"))
  .sort();
const digest = createHash("sha256");
for (const file of files) digest.update(file).update(readFileSync(join(site, file)));
const release = digest.digest("hex").slice(0, 16);
const index = join(site, "index.html");
const stamped = readFileSync(index, "utf8").replace(/(href|src)="([\w.-]+)"/g, `$1="$2?release=${release}"`);
writeFileSync(index, stamped);
await build({
  ...common,
  entryPoints: { sw: "web/ts/offline/sw.ts" },
  define: { FILES: JSON.stringify(files), RELEASE: JSON.stringify(release) },
});
