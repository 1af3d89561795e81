// Orders the functions of a WebAssembly module so that it compresses better.
//
// gzip finds a repetition only within 32 kB. So the next function is always the one that has most in common with those
// just before it. The measure is the runs of bytes that they share, where a rare run counts for more.

const WINDOW_BYTES = 28_000;
const RUN_BYTES = 8;
/** A run that stands in more functions than this is nearly always in the window, and says nothing. */
const COMMON = 300;
/** A function with a smaller number is called with one byte less. */
const SHORT_NUMBERS = 128;

const SECTION = { custom: 0, code: 10 };
const FUNCTION_NAMES = 1;

interface Body {
  number: number;
  bytes: number;
  /** Its runs that some other functions have too. */
  runs: Run[];
  /** What a shared run is worth to it, which is less in a long function. */
  scale: number;
  /** The weight of its runs that are in the window. */
  shared: number;
}

interface Run {
  bodies: Body[];
  /** How many functions in the window have it. */
  inWindow: number;
}

/**
 * The module with its functions named in their best order, for `wasm-opt --reorder-functions-by-name`.
 * It must have no names yet, and its most called functions must come first. Those keep their short numbers.
 */
export function withNamesInOrder(module: Uint8Array<ArrayBuffer>): Uint8Array {
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(module));
  const imported = imports.filter(({ kind }) => kind === "function").length;
  const bodies = describe(codeOf(module));
  const kept = Math.max(0, SHORT_NUMBERS - imported);
  const ordered = [...bodies.slice(0, kept), ...byLikeness(bodies.slice(kept))];
  const names: number[][] = [];
  for (const [place, { number }] of ordered.entries()) {
    names[number] = [...leb(imported + number), ...text(`f${String(place).padStart(7, "0")}`)];
  }
  const list = [...leb(names.length), ...names.flat()];
  const section = [...text("name"), FUNCTION_NAMES, ...sized(list)];
  return Buffer.concat([module, Uint8Array.from([SECTION.custom, ...sized(section)])]);
}

function byLikeness(bodies: Body[]): Body[] {
  const waiting = [...bodies];
  const placed: Body[] = [];
  const window: Body[] = [];
  let bytes = 0;
  while (waiting.length > 0) {
    const next = waiting.reduce((best, it) => (it.shared * it.scale > best.shared * best.scale ? it : best));
    waiting.splice(waiting.indexOf(next), 1);
    placed.push(next);
    window.push(next);
    bytes += count(next, 1);
    while (bytes > WINDOW_BYTES && window.length > 1) {
      for (const oldest of window.splice(0, 1)) bytes += count(oldest, -1);
    }
  }
  return placed;
}

/** Counts a function into the window or out of it, and gives the change in bytes. */
function count({ runs, bytes }: Body, change: 1 | -1): number {
  for (const run of runs) {
    const wasIn = run.inWindow > 0;
    run.inWindow += change;
    if (wasIn === run.inWindow > 0) continue;
    const weight = change / Math.sqrt(run.bodies.length);
    for (const body of run.bodies) body.shared += weight;
  }
  return change * bytes;
}

function describe(code: Uint8Array[]): Body[] {
  const runs = new Map<number, Run>();
  const bodies = code.map((bytes, number) => {
    const hashes = hashesOfRuns(bytes);
    const scale = 1 / (hashes.size ** 0.85 + 20);
    const body: Body = { number, bytes: bytes.length, runs: [], scale, shared: 0 };
    for (const hash of hashes) {
      const run = runs.get(hash) ?? { bodies: [], inWindow: 0 };
      runs.set(hash, run);
      run.bodies.push(body);
    }
    return body;
  });
  for (const run of runs.values()) {
    if (run.bodies.length === 1 || run.bodies.length > COMMON) continue;
    for (const body of run.bodies) body.runs.push(run);
  }
  return bodies;
}

function hashesOfRuns(bytes: Uint8Array): Set<number> {
  const hashes = new Set<number>();
  for (let start = 0; start + RUN_BYTES <= bytes.length; start++) {
    let hash = 0;
    for (let at = start; at < start + RUN_BYTES; at++) {
      hash = (Math.imul(hash ^ (bytes[at] ?? 0), 0x9e3779b1) + (hash >>> 15)) | 0;
    }
    hashes.add(hash >>> 2);
  }
  return hashes;
}

/** The bytes of each function. */
function codeOf(module: Uint8Array): Uint8Array[] {
  let at = "\0asm".length + 4;
  const byte = (): number => {
    const next = module[at++];
    if (next === undefined) throw new Error("the module has no code");
    return next;
  };
  const number = (): number => {
    const low = byte();
    return low < 128 ? low : low - 128 + 128 * number();
  };
  const block = (): Uint8Array => {
    const length = number();
    at += length;
    return module.subarray(at - length, at);
  };
  while (byte() !== SECTION.code) block();
  // The section starts with its length, and then the number of functions.
  number();
  return Array.from({ length: number() }, block);
}

const leb = (value: number): number[] => (value < 128 ? [value] : [128 + (value % 128), ...leb(value >> 7)]);
const sized = (bytes: number[]): number[] => [...leb(bytes.length), ...bytes];
const text = (ascii: string): number[] => sized([...Buffer.from(ascii)]);
