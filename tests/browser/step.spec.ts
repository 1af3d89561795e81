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
  await amends.button("Random run").click();
  await expect(trace).toContainText(/book.*cancel.*(left|right).*completed/);
  await expect(amends.nextSteps).toHaveCount(0);
  await amends.button("cancel", trace).click();
  await expect(trace).not.toContainText(/left|right/);
  await amends.button("Back").click();
  await expect(trace).not.toContainText("cancel");
  await amends.button("Reset").click();
  await expect(trace).toHaveText("No step has been taken yet.");
});

test("in lockstep a process and its encodings take each event together", async ({ amends, page }) => {
  await amends.write(bpelCase("compensation-reverses-a-sequence"));
  await amends.tab("Step");
  await amends.button("Lockstep").click();
  await amends.nextSteps.filter({ hasText: "receive.p.start" }).click();
  await amends.nextSteps.filter({ hasText: "invoke.p.a" }).click();
  for (const name of ["BPEL", "webπ∞", "cCSP", "BPEL0"]) {
    await expect(amends.region(name).getByRole("list", { name: "Trace so far" })).toContainText("invoke.p.a");
    await expect(amends.region(name)).toContainText("in step");
  }
  const silent = amends.region("webπ∞").getByRole("list", { name: "Trace so far" });
  await amends.button(/^τ/, silent).first().click();
  await amends
    .button(/^(COM|REP)/, silent)
    .first()
    .click();
  await expect(page.getByRole("group", { name: "Current term" })).toBeVisible();
  await expect(amends.button("webπ∞")).toHaveAttribute("aria-pressed", "true");
});
