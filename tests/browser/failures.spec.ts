// The table of failures, projects of several files, and repairs.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { type Amends, expect, test } from "./support/amends";

const SAGA = readFileSync("static/examples/start/saga.bpel", "utf8");
const PROJECT = "tests/cases/project";
const DEADLOCK = ["a", "b"].map((side) => `${PROJECT}/deadlock-${side}.bpel`);

async function openTable(amends: Amends): Promise<void> {
  await amends.write(SAGA);
  await amends.tab("Verify");
}

async function open(amends: Amends, item: string, files: string | string[]): Promise<void> {
  const chooser = amends.page.waitForEvent("filechooser");
  await amends.choose("File", item);
  await (await chooser).setFiles(files);
}

test("a row says what is undone, and its run replays", async ({ amends, page }) => {
  await openTable(amends);
  const row = amends.region("Failures").getByRole("row", { name: /CardDeclined is thrown/ });
  await expect(row).toContainText("Flight, then Hotel");
  await amends.button("Replay", row).click();
  await expect(page.getByRole("list", { name: "Trace so far" })).toContainText(
    /airline.cancel.*hotel.cancel/s,
  );
});

test("a click on an invoke makes it fail, and plays what follows", async ({ amends, page }) => {
  await openTable(amends);
  const diagram = page.getByRole("img", { name: "Diagram" });
  await diagram
    .locator("g", { hasText: /airline.*book|book.*airline/s })
    .last()
    .click();
  await expect(page.getByText("Playing a run in which invoke.airline.book fails")).toBeVisible();
  await expect(diagram.locator(".is-compensated").first()).toBeVisible({ timeout: 30_000 });
  await expect(amends.region("Failures").locator("[aria-current]")).toContainText(
    "invoke.airline.book fails",
  );
});

test("a click on an undo that only a failure leads to makes it fail second", async ({ amends, page }) => {
  await amends.write(SAGA.replace(/<throw[^>]*>/, "<empty/>"));
  await amends.tab("Verify");
  await expect(amends.region("Failures")).toContainText("No row for 2 other places");
  const diagram = page.getByRole("img", { name: "Diagram" });
  await diagram.locator("g", { hasText: "hotel.cancel" }).last().click();
  await expect(page.getByText("and then invoke.hotel.cancel fails too")).toBeVisible();
});

test("a second failure adds outcomes, and the report is one file", async ({ amends, page }) => {
  await openTable(amends);
  await page.getByLabel("Second failure").check();
  await expect(amends.region("Failures")).toContainText(/invoke.hotel.cancel at line \d+ fails too/);
  const download = page.waitForEvent("download");
  await amends.button("Save report").click();
  expect(readFileSync(await (await download).path(), "utf8")).toMatch(/<table>.*CardDeclined.*<svg/s);
});

test("two files are wired, stepped together, and shared as one scene", async ({ amends, page }) => {
  await open(amends, "Open…", DEADLOCK);
  const together = amends.region("Processes together");
  await expect(together).toContainText("the processes deadlock");
  await expect(together.getByRole("img", { name: "Sequence chart" })).toContainText("waits for confirm");
  await amends.button("Step together").click();
  for (const event of ["receive.client.order", "invoke.b.start", "receive.a.start"]) {
    await amends.nextSteps.filter({ hasText: event }).click();
  }
  await expect(page.getByText("the run is stuck")).toBeVisible();

  await amends.visit(await amends.share());
  await expect(page.getByText("the run is stuck")).toBeVisible();
  await page.getByLabel("File of the project").selectOption("deadlock-b.bpel");
  await expect(amends.source).toContainText("deadlockb");
});

test("a joint run that an edit breaks is cut with a notice, and comes back", async ({ amends, page }) => {
  await open(amends, "Open…", DEADLOCK);
  await amends.button("Replay", amends.region("Processes together")).click();
  await expect(page.getByText("the run is stuck")).toBeVisible();
  await page.getByLabel("File of the project").selectOption("deadlock-b.bpel");
  await amends.source.getByText('"start"').dblclick();
  await page.keyboard.type("begin");
  await expect(page.getByText(/cut short by \d step/)).toBeVisible();
  await page.keyboard.press("Control+z");
  await expect(page.getByText("the run is stuck")).toBeVisible();
});

test("a folder that is dragged onto the page opens as a project", async ({ amends, page }) => {
  await expect(amends.source).toBeVisible();
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [resolve(PROJECT)], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"] as const) {
    await session.send("Input.dispatchDragEvent", { type, x: 700, y: 400, data });
  }
  await page.getByLabel("File of the project").selectOption("project/deadlock-a.bpel");
  await expect(amends.region("Processes together")).toContainText("the processes deadlock");
});

test("an archive and a folder open as projects", async ({ amends, page }) => {
  await open(amends, "Open…", `${PROJECT}/deadlock.zip`);
  await expect(page.getByLabel("File of the project")).toHaveValue("src/deadlock-a.bpel");
  await open(amends, "Open a folder…", PROJECT);
  await page.getByLabel("File of the project").selectOption("project/reply-deleted.bpel");
  await expect(amends.region("Findings")).toContainText("no reply");
});

test("one click repairs a text that a web page has damaged", async ({ amends }) => {
  await amends.write(`\`\`\`xml\n${SAGA.replaceAll('="', "=“")}\`\`\``);
  await expect(amends.region("Problems")).toContainText("curly quotes");
  await amends.button("Repair").click();
  await expect(amends.region("Problems")).toHaveText("No problems");
});
