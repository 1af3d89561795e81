// The browser benchmark, run by scripts/bench-browser. Times are taken inside the page, up to the next frame.
import { execFileSync } from "node:child_process";
import { chromium, expect } from "@playwright/test";
import {
  application,
  catches,
  invokesInSequence,
  links,
  racing,
  scopesInSequence,
  wide,
} from "../bench/processes";
import { Amends, bpelCase } from "./support/amends";
import { launchOptions } from "./support/chromium";
import { chains, saga } from "./support/models";
import { serve } from "./support/site";
import { allFiles, FIRST_FILES, gzippedKilobytes } from "./support/weight";

const ROUNDS = 5;
const CALCULI = ["webπ∞", "cCSP", "BPEL0"];
const column = (name: string) => `section[aria-label="${name}"]`;

const site = await serve("dist");
const browser = await chromium.launch(launchOptions);

/** Measures on a page of its own, on which the opening example has been checked. */
async function onFreshPage(measure: (amends: Amends) => Promise<number>): Promise<number> {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
  const amends = new Amends(page);
  await amends.visit(site.url);
  await expect(amends.region("webπ∞")).toContainText("agrees", { timeout: 60_000 });
  await amends.settled();
  const figure = await measure(amends);
  await page.close();
  return figure;
}

async function median(rounds: number, measure: (round: number) => Promise<number>): Promise<number> {
  const figures: number[] = [];
  for (let round = 0; round < rounds; round++) figures.push(await measure(round));
  return figures.sort((a, b) => a - b)[rounds >> 1] ?? Number.NaN;
}

/** Milliseconds from the first such event until each selector matches an element whose text fits its pattern. */
async function timed(
  { page }: Amends,
  trigger: "keydown" | "paste" | "pointerdown",
  goals: [selector: string, pattern: string][],
  act: () => Promise<void>,
): Promise<number> {
  const clock = await page.evaluateHandle(
    ({ trigger, goals }) => {
      const isMet = ([selector, pattern]: [string, string]) =>
        new RegExp(pattern).test(document.querySelector(selector)?.textContent ?? "\0");
      const elapsed = new Promise<number>((resolve) => {
        const watch = ({ timeStamp }: Event) => {
          const observer = new MutationObserver(() => {
            if (!goals.every(isMet)) return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
          });
          observer.observe(document.body, {
            subtree: true,
            childList: true,
            characterData: true,
            attributes: true,
          });
          setTimeout(() => resolve(Number.POSITIVE_INFINITY), 60_000);
        };
        addEventListener(trigger, watch, { capture: true, once: true });
      });
      return { elapsed };
    },
    { trigger, goals },
  );
  await act();
  return clock.evaluate(({ elapsed }) => elapsed);
}

async function edit(amends: Amends): Promise<number> {
  await amends.write(saga(32));
  await expect(amends.region("cCSP")).toContainText("do0", { timeout: 60_000 });
  await amends.page.keyboard.press("ControlOrMeta+Home");
  await amends.source.getByText('"do0"').dblclick();
  await amends.page.keyboard.press("ArrowRight");
  return median(15, async (round) => {
    await amends.page.waitForTimeout(500);
    const goals = CALCULI.map((name): [string, string] => [column(name), `do0x{${round + 1}}`]);
    return timed(amends, "keydown", goals, async () => {
      await amends.page.keyboard.press("x");
      // A key that lands elsewhere would only show as a minute's wait. The check comes after what is timed.
      await amends.page.waitForTimeout(500);
      await expect(amends.source).toContainText(`"do0${"x".repeat(round + 1)}"`);
    });
  });
}

function verdicts(source: string, marker: string, calculi: string[], verdict: string) {
  const goals = calculi.flatMap((name): [string, string][] => [
    [column(name), marker],
    [`${column(name)} header`, verdict],
  ]);
  return (amends: Amends) => timed(amends, "paste", goals, () => amends.write(source));
}

/** The longest gap between the beats of a timer that asks to run every millisecond. */
async function longestTask(amends: Amends): Promise<number> {
  await amends.tab("Graph");
  await amends.write(chains(Array(11).fill(3)));
  await amends.page.getByLabel("Whole graph").check();
  await amends.button("Stop").waitFor();
  return amends.page.evaluate(
    () =>
      new Promise<number>((resolve) => {
        let [last, longest] = [performance.now(), 0];
        setInterval(() => {
          [last, longest] = [performance.now(), Math.max(longest, performance.now() - last)];
          const progress = document.querySelector(".working")?.textContent;
          if (!progress) resolve(Number.NaN);
          else if (Number(progress.replace(/\D/g, "")) >= 1e6) resolve(longest);
        }, 1);
      }),
  );
}

/** Milliseconds until each request, on a new worker of its own, has an answer that holds the expected text. */
function inWorkers({ page }: Amends, requests: object[], expected: string): Promise<number> {
  return page.evaluate(
    async ({ requests, expected }) => {
      type Start = (onReport: (report: string) => void, onDeath: () => void) => { send(order: string): void };
      const { startWorker } = (globalThis as unknown as { amends: { startWorker: Start } }).amends;
      const answer = (request: object) =>
        new Promise<void>((resolve, reject) => {
          const onReport = (report: string) => {
            if (!report.includes("Done")) return;
            report.includes(expected) ? resolve() : reject(new Error(report.slice(0, 500)));
          };
          startWorker(onReport, reject).send(JSON.stringify({ Start: [1, request] }));
        });
      const start = performance.now();
      await Promise.all(requests.map(answer));
      return performance.now() - start;
    },
    { requests, expected },
  );
}

function agreeing(text: string) {
  const request = (encoding: string) => ({ agree: { subject: { text, language: "bpel", encoding } } });
  return (amends: Amends) => inWorkers(amends, ["webpi", "ccsp", "bpel0"].map(request), '"verdict":"agrees"');
}

function examining(text: string) {
  const request = { examine: { subject: { text, language: "bpel" } } };
  return (amends: Amends) => inWorkers(amends, [request], '"limit":null');
}

/** The time of the same exact search in the page's worker and in the command. */
async function searchRatio(amends: Amends): Promise<number> {
  const text = chains(Array(10).fill(3));
  const request = { explore: { subject: { text, language: "webpi" }, reduce: false } };
  const inBrowser = await inWorkers(amends, [request], '"states":1048576');
  const start = performance.now();
  execFileSync("target/release/amends", ["explore", "-", "--language", "webpi"], { input: text });
  return inBrowser / (performance.now() - start);
}

async function graph(amends: Amends): Promise<number> {
  const scene = { source: chains([3, 4, 4, 4]), graph: { view: "steps", whole: true } };
  const buffer = Buffer.from(JSON.stringify({ amends: 1, scene }));
  await amends.page
    .locator("input[type=file]")
    .setInputFiles({ name: "s.json", mimeType: "text/plain", buffer });
  await amends.region("Traces").getByText("in all").waitFor();
  return timed(amends, "pointerdown", [['[role=img][aria-label="Graph"]', "499"]], () => amends.tab("Graph"));
}

const often = (measure: (amends: Amends) => Promise<number>) => () =>
  median(ROUNDS, () => onFreshPage(measure));
const ANY = "agrees|differs|cannot express";
const rows: [what: string, target: number, unit: string, measure: () => Promise<number>][] = [
  ["From a key in a 100-activity process to three new encodings", 50, "ms", () => onFreshPage(edit)],
  ["The longest task on the main thread, during a million states", 50, "ms", () => onFreshPage(longestTask)],
  [
    "All three verdicts for the travel agency",
    300,
    "ms",
    often(verdicts(bpelCase("travel-agency"), "forecast|∅", CALCULI, ANY)),
  ],
  [
    "The webπ∞ verdict for 50 scopes in sequence",
    5000,
    "ms",
    often(verdicts(saga(50), "undo49", ["webπ∞"], "agrees")),
  ],
  [
    "The webπ∞ verdict for 8 scopes in a flow",
    5000,
    "ms",
    often(verdicts(saga(8, "flow"), "undo7", ["webπ∞"], "agrees")),
  ],
  ["In workers: `agree`, wide 20", 2000, "ms", () => onFreshPage(agreeing(wide(20)))],
  ["In workers: `agree`, racing 12", 10_000, "ms", () => onFreshPage(agreeing(racing(12)))],
  ["In workers: `agree`, 10,000 invokes", 2000, "ms", () => onFreshPage(agreeing(invokesInSequence(10_000)))],
  ["In workers: `agree`, 3,000 links", 2000, "ms", () => onFreshPage(agreeing(links(3_000)))],
  ["In workers: `verify`, wide 100", 2000, "ms", () => onFreshPage(examining(wide(100)))],
  [
    "In workers: `verify`, an application of 4 checks",
    6000,
    "ms",
    () => onFreshPage(examining(application(4))),
  ],
  ["In workers: `verify`, 3,000 scopes", 2000, "ms", () => onFreshPage(examining(scopesInSequence(3_000)))],
  ["In workers: `verify`, 10,000 catches", 2000, "ms", () => onFreshPage(examining(catches(10_000)))],
  ["The search in WebAssembly, against native (chains 10)", 1.3, "times", often(searchRatio)],
  ["Laying out and drawing 500 states", 500, "ms", often(graph)],
  ["What the editor waits for, gzipped", 700, "kB", async () => gzippedKilobytes(FIRST_FILES)],
  ["Everything in dist/, gzipped", 2500, "kB", async () => gzippedKilobytes(allFiles())],
];

console.log(`| In Chromium ${browser.version()} | Measured | Target |\n|---|---|---|`);
for (const [what, target, unit, measure] of rows.filter(([what]) => what.includes(process.argv[2] ?? ""))) {
  const figure = await measure();
  const missed = figure <= target ? "" : ", missed";
  console.log(`| ${what} | ${figure.toFixed(target < 10 ? 2 : 0)} ${unit} | ${target} ${unit}${missed} |`);
}
await browser.close();
site.close();
