import { bpelCase, expect, test } from "./support/amends";

const RACE = "t<> | go<> | <| go().done<> ; undo<> |>t";

test("a step names its rule and channel, marks its redex and explains itself", async ({ amends, page }) => {
  await amends.write(RACE);
  await amends.tab("Step");
  await expect(amends.nextSteps).toHaveCount(2);
  await amends.nextSteps.filter({ hasText: /FAIL\s+t/ }).hover();
  await expect(amends.region("Rule").locator(".rule-name")).toHaveText("FAIL");
  await expect(amends.region("Rule").locator("dd")).toContainText(["undo<>"]);
  await expect(page.getByRole("group", { name: "Derivation tree" })).toContainText("FAIL");
  const redex = await page.getByRole("group", { name: "Current term" }).locator(".t-redex").allTextContents();
  expect(redex.join("")).toContain("t<>");
  expect(redex.join("")).not.toContain("go<>");
});

test("a run goes forward, back and to its start, and shows its ending", async ({ amends, page }) => {
  await amends.write("[ book / cancel ; THROWW ] ; (left [] right)");
  await amends.tab("Step");
  const trace = page.getByRole("list", { name: "Trace so far" });
  await amends.button("Play").click();
  await expect(trace).toContainText(/book.*cancel.*(left|right).*completed/);
  await expect(amends.nextSteps).toHaveCount(0);
  await amends.button("cancel", trace).click();
  await expect(trace).not.toContainText(/left|right/);
  await amends.button("Back").click();
  await expect(trace).not.toContainText("cancel");
  await amends.button("Restart").click();
  await expect(trace).toHaveText("No step has been taken yet.");
});

test("in lockstep a process and its encodings take each event together", async ({ amends, page }) => {
  await amends.write(bpelCase("compensation-reverses-a-sequence"));
  await amends.more("webπ∞", "Full");
  await amends.tab("Step");
  await amends.button("Lockstep").click();
  await amends.nextSteps.filter({ hasText: "receive.p.start" }).click();
  await amends.nextSteps.filter({ hasText: "invoke.p.a" }).click();
  for (const name of ["BPEL", "webπ∞", "cCSP", "BPEL0"]) {
    await expect(amends.region(name).getByRole("list", { name: "Trace so far" })).toContainText("invoke.p.a");
    await expect(amends.region(name)).toContainText(name === "BPEL" ? "the reference" : "in step");
  }
  const silent = amends.region("webπ∞").getByRole("list", { name: "Trace so far" });
  await amends
    .button(/^τ(×\d+)?$/, silent)
    .first()
    .click();
  await amends
    .button(/^τ (COM|REP)/, silent)
    .first()
    .click();
  await expect(page.getByRole("group", { name: "Current term" })).toBeVisible();
  await expect(amends.button("webπ∞")).toHaveAttribute("aria-pressed", "true");
});

test("the first screen plays the fault on the diagram, and hands the run to the Step tab", async ({
  amends,
  page,
}) => {
  await amends.button("Play the fault").click();
  const diagram = page.getByRole("img", { name: "Diagram" });
  await expect(diagram.getByText("↶ compensated")).toHaveCount(2);
  await expect(page.getByText("The run has faulted")).toBeVisible();
  await amends.button("Step through it").click();
  await expect(page.getByRole("list", { name: "Trace so far" })).toContainText(
    /airline.cancel.*hotel.cancel/,
  );
});

test("Next event stops at the saga's choice, whose buttons differ, and FAIL is never folded", async ({
  amends,
  page,
}) => {
  await amends.more("webπ∞", "Step");
  await amends.nextEvents(3);
  await expect(async () => {
    await amends.button("Next event").click();
    await expect(page.getByText("This is a choice")).toBeVisible({ timeout: 2000 });
  }).toPass();
  expect(new Set(await amends.nextSteps.allTextContents()).size).toBe(2);
  await amends.nextSteps.first().click();
  await amends.nextEvents(1);
  const trace = page.getByRole("list", { name: "Trace so far" });
  await expect(amends.button(/^τ FAIL/, trace)).toBeVisible();
  await expect(page.getByRole("list", { name: "Reduction sequence" })).toContainText(/P0.*FAIL/s);
});

test("a clicker replays a prepared run, also from a link and in a presentation", async ({ amends, page }) => {
  await amends.write("(a [] b) ; (c [] d)");
  await amends.tab("Step");
  await amends.nextSteps.filter({ hasText: /b$/ }).click();
  await amends.nextSteps.filter({ hasText: /d$/ }).click();
  await amends.settled();
  const trace = page.getByRole("list", { name: "Trace so far" });
  const prepared = await trace.textContent();
  await amends.button("Restart").click();
  await amends.visit(await amends.share());
  await amends.button("Present").click();
  await expect(amends.source).toBeHidden();
  for (const key of ["PageDown", "ArrowRight", "PageUp", "PageDown", "ArrowLeft", "ArrowRight"]) {
    await amends.settled();
    await page.keyboard.press(key);
  }
  await page.keyboard.press("Escape");
  await expect(trace).toHaveText(prepared ?? "");
});

test("a double click takes one step", async ({ amends, page }) => {
  await amends.write("a ; b ; c");
  await amends.tab("Step");
  await amends.nextSteps.dblclick({ delay: 150 });
  await amends.settled();
  await expect(page.getByText("1 step", { exact: true })).toBeVisible();
});

test("lockstep blames the encoding that does what the process cannot, and the graph follows its run", async ({
  amends,
  page,
}) => {
  await amends.write(`<sequence><invoke partnerLink="p" operation="a"/>
    <flow><sequence><throw faultName="f"/></sequence><sequence><invoke partnerLink="p" operation="b"/></sequence></flow></sequence>`);
  await amends.more("webπ∞", "As printed");
  await page.keyboard.press("Escape");
  await amends.button("Replay side by side", amends.region("webπ∞")).click();
  await expect(amends.region("webπ∞")).toContainText("parts here");
  await expect(amends.region("BPEL")).toContainText("the reference");
  await expect(amends.region("BPEL").locator(".callout.bad, header .badge")).toHaveCount(0);

  await amends.write(
    '<sequence><invoke partnerLink="p" operation="a"/><invoke partnerLink="p" operation="b"/></sequence>',
  );
  await amends.button("BPEL").click();
  await amends.button("Lockstep").click();
  await page.getByRole("button", { name: "Restart" }).dispatchEvent("click");
  await amends.nextSteps.filter({ hasText: "invoke.p.a" }).click();
  await amends.settled();
  await amends.tab("Graph");
  await expect(page.getByRole("list", { name: "Trace" })).toHaveText(/^invoke\.p\.a\s*$/);
});

test("a run that faults after its handler ran does not say that nothing handled it", async ({
  amends,
  page,
}) => {
  await amends.choose("Examples", /An abort races with a commit/);
  await amends.tab("Step");
  await amends.nextSteps.filter({ hasText: "FAIL" }).click();
  await amends.nextSteps.filter({ hasText: "refund" }).click();
  await expect(page.getByRole("tabpanel")).toContainText("after any handlers have run");
});
