// The native benchmark, run by scripts/bench. It prints Markdown tables, with only the rows that hold the given word.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { saga } from "../browser/support/models";
import { type Model, searches } from "./models";
import { withOrderOfStarts, withWholeSpecification } from "./scheduler";

const ROUNDS = 3;
const AMENDS = resolve("target/release/amends");
const CORPUS = join(process.env.AMENDS_CORPUS ?? "../shared/corpus", "real");
const CORPUS_SECONDS = 2;

const wanted = (row: string) => row.includes(process.argv[2] ?? "");
const scratch = mkdtempSync(join(tmpdir(), "amends-bench-"));

interface Run {
  output: string;
  /** Processor time, user and system, which a busy machine disturbs less than the clock. */
  seconds: number;
  megabytes: number;
}

function run(command: string[]): Run {
  const report = join(scratch, "time");
  const { stdout } = spawnSync("time", ["-qf", "%U %S %M", "-o", report, ...command], {
    cwd: scratch,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  const [user = Number.NaN, system = 0, kilobytes = 0] = readFileSync(report, "utf8").split(" ").map(Number);
  return { output: stdout, seconds: user + system, megabytes: kilobytes / 1024 };
}

function fastest(command: string[]): Run {
  return Array.from({ length: ROUNDS }, () => run(command)).reduce((best, next) =>
    next.seconds < best.seconds ? next : best,
  );
}

function saved(name: string, text: string): string {
  writeFileSync(join(scratch, name), text);
  return name;
}

function spin(promela: string): Run & { states: number; transitions: number } {
  execFileSync("spin", ["-o2", "-a", saved("model.pml", promela)], { cwd: scratch });
  execFileSync("gcc", ["-O2", "-DNOREDUCE", "-DSAFETY", "-DBFS", "-w", "-o", "pan", "pan.c"], {
    cwd: scratch,
  });
  const result = fastest(["./pan", "-E", "-w22"]);
  const count = (what: string) => Number(result.output.match(new RegExp(`([\\d.e+]+) ${what}`))?.[1]);
  // SPIN counts the arrival in the initial state as a transition.
  return { ...result, states: count("states, stored"), transitions: count("transitions \\(") - 1 };
}

const row = (...cells: string[]) => console.log(`| ${cells.join(" | ")} |`);
const cost = ({ seconds, megabytes }: Run) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;

function table<T>(heads: string[], items: T[], cells: (item: T) => string[]) {
  if (items.length === 0) return;
  row(...heads);
  console.log(`|${"---|".repeat(heads.length)}`);
  for (const item of items) row(...cells(item));
  console.log();
}

function search({ name, language, source, promela }: Model): string[] {
  const ours = fastest([AMENDS, "explore", "--json", saved(`model.${language}`, source)]);
  const { complete, states, transitions } = JSON.parse(ours.output);
  if (!complete) throw new Error(`${name}: the search is not complete: ${ours.output}`);
  const cells = [name, states.toLocaleString("en"), transitions.toLocaleString("en"), cost(ours)];
  if (!promela) return [...cells, "", ""];
  const theirs = spin(promela);
  if (theirs.states !== states || theirs.transitions !== transitions) {
    throw new Error(`${name}: SPIN finds ${theirs.states} states and ${theirs.transitions} transitions`);
  }
  return [...cells, cost(theirs), (ours.seconds / theirs.seconds).toFixed(2)];
}

const verdictOf = ({ output }: Run): string | undefined =>
  output ? JSON.parse(output).webpi?.verdict : "unknown";

function verdict([name, source]: [string, string]): string[] {
  const result = fastest([AMENDS, "agree", "--json", "--to", "webpi", saved("process.bpel", source)]);
  return [name, verdictOf(result) ?? "rejected", cost(result)];
}

/** How many of the folder's readable processes get a definite webπ∞ verdict in time. */
function corpus(folder: string): string[] {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) =>
    file.endsWith(".bpel"),
  );
  const check = (file: string) =>
    run(["timeout", "10", AMENDS, "agree", "--json", "--to", "webpi", resolve(folder, file)]);
  const readable = files.map(check).filter(verdictOf);
  const quick = readable.filter(
    (result) => verdictOf(result) !== "unknown" && result.seconds <= CORPUS_SECONDS,
  );
  const share = ((100 * quick.length) / readable.length).toFixed(1);
  const slowest = Math.max(...quick.map(({ seconds }) => seconds));
  return [`${readable.length} of ${files.length}`, `${quick.length} (${share}%)`, `${slowest.toFixed(2)} s`];
}

function bisimilarity([name, source, flags]: Scheduler): string[] {
  const sides = ["--left", "Scheduler", "--right", "Spec"];
  const file = saved("scheduler.ccs", source(CYCLERS));
  const result = fastest([AMENDS, "compare", "--json", file, ...sides, "--by", "weak", ...flags]);
  if (JSON.parse(result.output).holds !== true) throw new Error(`${name}: ${result.output}`);
  return [name, cost(result)];
}

type Scheduler = [name: string, source: (tasks: number) => string, flags: string[]];

const CYCLERS = 12;
const schedulers: Scheduler[] = [
  ["The scheduler against the order of its starts", withOrderOfStarts, ["--hide", "b*"]],
  ["The scheduler against its whole specification", withWholeSpecification, []],
];

const processes: [string, string][] = [
  ["The travel agency", readFileSync("tests/cases/bpel/travel-agency.bpel", "utf8")],
  ["50 scopes in sequence", saga(50)],
  ["8 scopes in a flow", saga(8, "flow")],
];

try {
  console.log(`On ${cpus().length} cores of ${cpus()[0]?.model}\n`);
  const models = searches.filter(({ name }) => wanted(name));
  table(["Model", "States", "Transitions", "Amends", "SPIN", "Time against SPIN"], models, search);
  table(
    ["Process", "webπ∞ verdict", "Amends"],
    processes.filter(([name]) => wanted(name)),
    verdict,
  );
  table(
    [`Weak bisimilarity, with ${CYCLERS} cyclers`, "Amends"],
    schedulers.filter(([name]) => wanted(name)),
    bisimilarity,
  );
  const heads = [
    "Readable processes of the corpus",
    `With a verdict in ${CORPUS_SECONDS} s`,
    "Slowest of those",
  ];
  table(
    heads,
    [CORPUS].filter((folder) => wanted("corpus") && existsSync(folder)),
    corpus,
  );
} finally {
  rmSync(scratch, { recursive: true });
}
