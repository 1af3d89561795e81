// Work that takes long: it runs side by side, shows what it has, can be stopped, and gives its memory back.
import { type Amends, expect, test } from "./support/amends";
import { chains, crowdedHandler, faultOrRace } from "./support/models";

const CALCULI = ["webπ∞", "cCSP", "BPEL0"];

async function setBound(amends: Amends, rounds: number): Promise<void> {
  await amends.button("Options").click();
  await amends.page.getByLabel("Bound on rounds").fill(String(rounds));
  await amends.page.keyboard.press("Enter");
  await amends.page.keyboard.press("Escape");
}

test("three long verdicts get a worker each, show their first round, and stop one by one", async ({
  amends,
  page,
}) => {
  await setBound(amends, 12);
  await amends.write(crowdedHandler());
  await expect.poll(() => page.workers().length).toBe(3);
  for (const calculus of CALCULI) {
    const column = amends.region(calculus);
    await expect(column).toContainText("agrees up to 1 round");
    await amends.button("Stop", column).click();
    await expect(column).toContainText(/Stopped at [\d,]+ states/);
    await expect(column).toContainText("agrees up to 1 round");
  }
  await amends.write("<empty/>");
  await expect.poll(() => page.workers().length).toBe(1);
});

test("a finding shows while the search goes on, and nothing says checking or holds after Stop", async ({
  amends,
  page,
}) => {
  await amends.tab("Verify");
  await amends.button(/It always ends/).click();
  const property = page.getByRole("group", { name: "Property 1" });
  await expect(property).toContainText("holds");

  await amends.write(faultOrRace(12));
  await amends.button("Stop", property).click();
  await expect(property.getByRole("status")).toHaveText(/stopped/);

  const findings = amends.region("Findings");
  await expect(findings).toContainText("the fault early", { timeout: 180_000 });
  await amends.button("Stop", findings).click();
  await expect(findings).toContainText(/Stopped at [\d,]+ states/);
  await expect(findings).toContainText("the fault early");

  await amends.button("Continue", property).click();
  await expect(property.getByRole("status")).toHaveText(/checking/);
});

test("a graph that needs a long search offers its first steps meanwhile", async ({ amends, page }) => {
  // The view is set before the tab opens, since a graph that was drawn earlier would stay in sight.
  const scene = { source: chains(Array(8).fill(6)), graph: { view: "weak" } };
  const buffer = Buffer.from(JSON.stringify({ amends: 1, scene }));
  await page.locator("input[type=file]").setInputFiles({ name: "s.json", mimeType: "text/plain", buffer });
  await expect(amends.source).toContainText("a0");
  await amends.tab("Graph");
  await amends.button("Stop").click();
  await amends.button("Draw the first steps now").click();
  await expect(page.getByRole("img", { name: "Graph" })).toBeVisible();
});

test("the search for a click shows its progress, and can be stopped", async ({ amends, page }) => {
  await amends.write(faultOrRace(24));
  await amends.button("Export").click();
  await amends.button("Report of failures and findings, as HTML").click();
  const errand = page.locator(".errand");
  await expect(errand).toContainText(/[\d,]+ states/);
  await amends.button("Stop", errand).click();
  await expect(errand).toBeHidden();
});

test("the worker of a large search ends with its source, even for a text that it has seen", async ({
  amends,
  page,
}) => {
  await amends.write("a ; b");
  await expect(amends.region("Traces")).toContainText("1 trace in all");
  await amends.write(chains([7, 7, 7, 7, 7, 3]));
  await amends.tab("Graph");
  await page.getByLabel("Whole graph").check();
  await expect(page.getByText("131,072 states")).toBeVisible();

  const [heavy] = page.workers();
  await amends.write("a ; b");
  await expect.poll(() => page.workers().some((worker) => worker === heavy)).toBe(false);
  await expect(page.getByText("3 states, 2 transitions")).toBeVisible();
});
