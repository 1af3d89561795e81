// The native benchmark, run by scripts/bench. It prints Markdown tables, with only the rows that hold the given word.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { type Model, searches } from "./models";
import {
  application,
  catches,
  invokesInFlow,
  invokesInSequence,
  links,
  nested,
  pick,
  racing,
  scopesInSequence,
  wide,
} from "./processes";
import { withOrderOfStarts, withWholeSpecification } from "./scheduler";

const ROUNDS = 3;
const AMENDS = resolve("target/release/amends");
const CORPUS = join(process.env.AMENDS_CORPUS ?? "../shared/corpus", "real");
const ACCREDITATION = join(
  CORPUS,
  "../projects/accreditation/BPEL/AirportAccreditationRequestProcessor.bpel",
);
const CORPUS_SECONDS = 2;
const PATIENCE_SECONDS = 20;
/** A run that takes longer is not repeated. */
const LONG_SECONDS = 2;

const wanted = (row: string) => row.includes(process.argv[2] ?? "");
const scratch = mkdtempSync(join(tmpdir(), "amends-bench-"));

interface Run {
  output: string;
  /** Processor time, user and system, which a busy machine disturbs less than the clock. */
  seconds: number;
  /** By the clock, which is less where several threads work. */
  elapsed: number;
  megabytes: number;
}

function run(command: string[]): Run {
  const report = join(scratch, "time");
  const { stdout } = spawnSync("time", ["-qf", "%U %S %M %e", "-o", report, ...command], {
    cwd: scratch,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  const figures = readFileSync(report, "utf8").split(" ").map(Number);
  const [user = Number.NaN, system = 0, kilobytes = 0, elapsed = Number.NaN] = figures;
  return { output: stdout, seconds: user + system, elapsed, megabytes: kilobytes / 1024 };
}

function fastest(command: string[]): Run {
  const first = run(command);
  const again = Array.from({ length: first.seconds > LONG_SECONDS ? 0 : ROUNDS - 1 }, () => run(command));
  return again.reduce((best, next) => (next.seconds < best.seconds ? next : best), first);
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

/** A command, the process that it is given, and what comes after that. */
type Work = [name: string, command: string, source: string, ...more: string[]];

/** The words of an answer that say whether there is one. */
function gist(output: string): string {
  if (!output) return `none in ${PATIENCE_SECONDS} s`;
  const answer = JSON.parse(output);
  if (answer.webpi) return ["webpi", "ccsp", "bpel0"].map((target) => answer[target].verdict).join(", ");
  if (answer.limit) return "unknown";
  if (answer.failures) return `${answer.failures.length} rows`;
  if (answer.findings) return `${answer.findings.length} found`;
  return "holds" in answer ? `${answer.holds}` : `${answer.states.toLocaleString("en")} states`;
}

const patiently = (...command: string[]) => fastest(["timeout", `${PATIENCE_SECONDS}`, ...command]);

function verdict([name, command, source, ...more]: Work): string[] {
  const result = patiently(AMENDS, command, "--json", saved("process.bpel", source), ...more);
  return [`\`${command}\`, ${name}`, gist(result.output), `${result.elapsed.toFixed(2)} s`, cost(result)];
}

/** SPIN searches the exported model to its end, with its partial-order reduction on. */
function besideSpin([name, source]: [string, string]): string[] {
  const file = saved("process.bpel", source);
  const ours = patiently(AMENDS, "verify", "--json", file);
  const model = execFileSync(AMENDS, ["export", file, "--to", "promela"], {
    cwd: scratch,
    encoding: "utf8",
    stdio: "pipe",
  });
  execFileSync("spin", ["-a", saved("model.pml", model)], { cwd: scratch });
  const vector = model.match(/-DVECTORSZ=\d+/)?.[0] ?? "";
  execFileSync("gcc", ["-O2", "-DSAFETY", "-DMEMLIM=2048", vector, "-w", "-o", "pan", "pan.c"], {
    cwd: scratch,
  });
  const theirs = patiently("./pan", "-c0", "-n", "-w22", "-m100000");
  const isComplete = theirs.output.includes("states, stored") && !theirs.output.includes("not completed");
  return [name, cost(ours), isComplete ? cost(theirs) : `no answer in ${PATIENCE_SECONDS} s and 2 GB`];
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

const travelAgency = readFileSync("tests/cases/bpel/travel-agency.bpel", "utf8");
const realProcesses: [string, string][] = existsSync(ACCREDITATION)
  ? [["the accreditation process", readFileSync(ACCREDITATION, "utf8")]]
  : [];
const applications: [string, string][] = [...realProcesses, ["an application of 4 checks", application(4)]];

const work: Work[] = [
  ["the travel agency", "agree", travelAgency],
  ["wide 20", "agree", wide(20)],
  ["8 branches that each hold a flow", "agree", nested(8)],
  ["racing 12", "agree", racing(12)],
  ...applications.map(([name, source]): Work => [name, "agree", source]),
  ["10,000 invokes in sequence", "agree", invokesInSequence(10_000)],
  ["3,000 links", "agree", links(3_000)],
  ["wide 100", "verify", wide(100)],
  ["wide 100", "failures", wide(100)],
  ["a formula on two events of wide 30", "verify", wide(30), "!E[{!invoke.p.do7} U {invoke.p.undo7}]"],
  ["a flow of 17 invokes", "verify", invokesInFlow(17)],
  ...applications.map(([name, source]): Work => [name, "verify", source]),
  ["3,000 scopes in sequence", "verify", scopesInSequence(3_000)],
  ["10,000 catches", "verify", catches(10_000)],
  ["a pick of 10,000 branches", "explore", pick(10_000)],
];

const exported: [string, string][] = [
  ["The travel agency", travelAgency],
  ["Wide 8", wide(8)],
  ["Wide 20", wide(20)],
  ["Racing 6", racing(6)],
  ["A flow of 17 invokes", invokesInFlow(17)],
  ["An application of 2 checks", application(2)],
];

try {
  console.log(`On ${cpus().length} cores of ${cpus()[0]?.model}\n`);
  const models = searches.filter(({ name }) => wanted(name));
  table(["Model", "States", "Transitions", "Amends", "SPIN", "Time against SPIN"], models, search);
  table(
    ["Work", "Answer", "By the clock", "Processor and memory"],
    work.filter(([name, command]) => wanted(`${command}, ${name}`)),
    verdict,
  );
  table(
    ["Process", "`verify`", "SPIN"],
    exported.filter(([name]) => wanted(`${name}, beside SPIN`)),
    besideSpin,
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
