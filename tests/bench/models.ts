// The models of the search benchmark. A model's twin in Promela has the same states and transitions.
import { saga, chains as webpiChains } from "../browser/support/models";

export interface Model {
  name: string;
  language: "webpi" | "ccsp" | "bpel0" | "bpel";
  source: string;
  promela?: string;
}

const times = <T>(count: number, make: (n: number) => T): T[] =>
  Array.from({ length: count }, (_, n) => make(n));

/** One process that repeats any of these moves, each written `guard -> effect`. */
function promela(size: number, moves: string[], more = ""): string {
  const options = moves.map((move) => `  :: d_step { ${move} }\n`).join("");
  return `byte at[${size}];\nbit held[${size}];\n${more}active proctype model() {\nend: do\n${options}  od\n}\n`;
}

/** Independent chains of three messages. */
function chains(count: number): Model {
  return {
    name: `chains ${count}`,
    language: "webpi",
    source: webpiChains(Array(count).fill(3)),
    promela: promela(
      count,
      times(count, (n) => `at[${n}] < 3 -> at[${n}]++`),
    ),
  };
}

/** Each sits down, takes the left fork, and then takes the right one and puts both back. */
function philosophers(count: number, forks: "free" | "private" = "free"): Model {
  const seats = times(count, (n) => [n, (n + 1) % count] as const);
  const table = seats
    .map(([n, m]) => `f${n}<> | t${n}<> | !t${n}().f${n}().f${m}().(f${n}<> | f${m}<> | t${n}<>)`)
    .join(" |\n");
  const moves = seats.flatMap(([n, m]) => [
    `at[${n}] == 0 -> at[${n}] = 1`,
    `at[${n}] == 1 && !held[${n}] -> at[${n}] = 2; held[${n}] = 1`,
    `at[${n}] == 2 && !held[${m}] -> at[${n}] = 0; held[${n}] = 0`,
  ]);
  return {
    name: `philosophers ${count}${forks === "private" ? ", private forks" : ""}`,
    language: "webpi",
    source: forks === "free" ? table : `(new ${times(count, (n) => `f${n}`).join(", ")})(${table})`,
    promela: promela(count, moves),
  };
}

/** Each client sends the server a new reply channel, gets a new session on it, and closes that. */
function sessions(count: number): Model {
  const client = (n: number) => `t${n}<> | !t${n}().(new r)(open<r> | r(s).s<t${n}>)`;
  return {
    name: `sessions ${count}`,
    language: "webpi",
    source: [...times(count, client), "!open(k).(new s)(k<s> | s(back).back<>)"].join(" |\n"),
    promela: promela(
      count,
      times(count, (n) => `at[${n}] = (at[${n}] + 1) % 4`),
    ),
  };
}

/** Each client borrows the private name of one of three equal workers, and calls it with a new reply channel. */
function workers(count: number): Model {
  const client = (n: number) => `t${n}<> | !t${n}().idle(w).(new r)(w<r> | r().t${n}<>)`;
  const moves = times(count, (n) => [
    `at[${n}] == 0 -> at[${n}] = 1`,
    `at[${n}] == 1 && idle > 0 -> at[${n}] = 2; idle--`,
    `at[${n}] == 2 -> at[${n}] = 3; idle++`,
    `at[${n}] == 3 -> at[${n}] = 0`,
  ]);
  return {
    name: `workers ${count}`,
    language: "webpi",
    source: [...times(count, client), ...times(3, () => "(new w)(idle<w> | !w(k).(k<> | idle<w>))")].join(
      " |\n",
    ),
    promela: promela(count, moves.flat(), "byte idle = 3;\n"),
  };
}

/** Branches of three events each, side by side, in a notation with these spellings. */
function branches(count: number, event: (name: string) => string): string {
  return times(count, (n) => `(${["a", "b", "c"].map((step) => event(`${step}${n}`)).join(" ; ")})`).join(
    " || ",
  );
}

export const searches: Model[] = [
  chains(10),
  philosophers(13),
  sessions(10),
  workers(10),
  philosophers(12, "private"),
  { name: "cCSP, 9 branches", language: "ccsp", source: branches(9, (name) => name) },
  { name: "BPEL0, 8 branches", language: "bpel0", source: branches(8, (name) => `inv ${name}`) },
  { name: "BPEL, 8 scopes in a flow", language: "bpel", source: saga(8, "flow") },
];
