import { readFileSync } from "node:fs";
import { type Amends, bpelCase, expect, test } from "./support/amends";
import { independent } from "./support/models";

const property = (amends: Amends, number: number) =>
  amends.page.getByRole("group", { name: `Property ${number}`, exact: true });
const verdict = (amends: Amends, number: number) => property(amends, number).getByRole("status");

async function ask(amends: Amends, formula: string): Promise<void> {
  await amends.page.getByRole("textbox", { name: "New formula" }).fill(formula);
  await amends.page.keyboard.press("Enter");
}

test("a property is checked again as the source changes, and a click replays its run", async ({
  amends,
  page,
}) => {
  await amends.write("pay ; ship");
  await amends.tab("Verify");
  await ask(amends, "AF {ship}");
  await expect(verdict(amends, 1)).toHaveText("✓ holds");
  await amends.write("pay ; (ship [] (lose ; THROW))");
  await expect(verdict(amends, 1)).toHaveText("✗ does not hold");
  await expect(page.getByRole("list", { name: "A run that breaks it" })).toHaveText(/pay\s*lose.*faulted/);
  await amends.expectAccessible();
  await amends.button("Replay", property(amends, 1)).click();
  await expect(page.getByRole("list", { name: "Trace so far" })).toHaveText(/pay.*lose.*faulted/);
});

test("templates are filled in from the process's own events, and a link keeps them", async ({
  amends,
  page,
}) => {
  await amends.tab("Verify");
  const undone = /^If invoke.hotel.book happened and the process fails, invoke.hotel.cancel undoes it/;
  await amends.button(undone).click();
  await expect(verdict(amends, 1)).toHaveText("✓ holds");
  await expect(amends.button(undone)).toHaveCount(0);

  const sentence = page.getByRole("group", { name: "Fill in a sentence" });
  await sentence.getByLabel("Template").selectOption("B never comes before A");
  await sentence.getByLabel("Event A").selectOption("invoke.hotel.cancel");
  await sentence.getByLabel("Event B").selectOption("invoke.airline.cancel");
  await amends.button("Add", sentence).click();
  await expect(property(amends, 2)).toContainText(
    "invoke.airline.cancel never comes before invoke.hotel.cancel",
  );
  await expect(verdict(amends, 2)).toHaveText("✗ does not hold");

  const link = await amends.share();
  await page.evaluate(() => localStorage.clear());
  await amends.visit(link);
  await expect(verdict(amends, 2)).toHaveText("✗ does not hold");
  await amends.button("cCSP").click();
  await amends.button("Replay", property(amends, 2)).click();
  await expect(page.getByRole("list", { name: "Trace so far" })).toContainText("invoke.airline.cancel");
  await amends.tab("Verify");
  await amends.button("Remove property 1").click();
  await expect(property(amends, 1)).toContainText("never comes before");
  await expect(property(amends, 2)).toHaveCount(0);
});

test("an event that does not exist is an error with the nearest name, and no verdict", async ({ amends }) => {
  await amends.tab("Verify");
  await ask(amends, "!EF {invoke.hotel.book}");
  await expect(verdict(amends, 1)).toHaveText("✗ does not hold");
  await property(amends, 1).getByRole("textbox").fill("!EF {invoke.hotel.boko}");
  await expect(property(amends, 1)).toContainText(/Column 6.*Hint.*invoke\.hotel\.book/);
  await expect(verdict(amends, 1)).toContainText("not checked");
});

test("a run that never ends shows what repeats", async ({ amends, page }) => {
  await amends.write("Retry = try ; (Retry [] done)\nstart ; Retry");
  await amends.tab("Verify");
  await amends.button("It always ends").click();
  await expect(page.getByRole("list", { name: "A run that breaks it" })).toHaveText(
    /^start.*for ever:\s*try/,
  );
});

test("the six verdicts of the paper's travel agency come out of its interface", async ({ amends, page }) => {
  const cases: { formula: string; holds: boolean }[] = JSON.parse(
    readFileSync("tests/cases/verify.json", "utf8"),
  );
  await amends.write(bpelCase("travel-agency"));
  await amends.tab("Verify");
  for (const [at, { formula, holds }] of cases.entries()) {
    await ask(amends, formula);
    await expect(verdict(amends, at + 1), formula).toHaveText(holds ? "✓ holds" : "✗ does not hold");
  }
  await amends.button("Replay", property(amends, 5)).click();
  await expect(amends.button("Interface")).toHaveAttribute("aria-pressed", "true");
  await expect(page.getByRole("list", { name: "Trace so far" })).toContainText("apologize");
});

test("a finding points at its line, and its run is replayed", async ({ amends, page }) => {
  await amends.write(`<sequence>
    <receive partnerLink="c" operation="ask" createInstance="yes"/>
    <throw faultName="Oops"/>
    <reply partnerLink="c" operation="ask"/></sequence>`);
  await amends.tab("Verify");
  const findings = amends.region("Findings").locator(".finding");
  await expect(findings).toHaveText([/not caught\s*Line 3/, /no reply\s*Line 2/, /never runs\s*Line 4/]);
  await amends.button("Line 3", amends.region("Findings")).hover();
  await expect
    .poll(async () => (await amends.source.locator(".lit").allTextContents()).join(""))
    .toBe('<throw faultName="Oops"/>');
  await amends.button("Replay", findings.first()).click();
  await expect(page.getByRole("list", { name: "Trace so far" })).toHaveText(/receive\.c\.ask.*faulted/);
  await amends.tab("Verify");
  await amends.write("<empty/>");
  await expect(amends.region("Findings")).toContainText("No run gets stuck");
});

test("a limit leaves a property unknown, unless the part explored settles it", async ({ amends, page }) => {
  await amends.button("Options").click();
  await page.getByLabel("Most states").fill("200");
  await page.keyboard.press("Enter");
  await page.keyboard.press("Escape");
  await amends.write(independent(12));
  await amends.tab("Verify");
  await ask(amends, "AF {a0}");
  await ask(amends, "EF {a0}");
  await expect(verdict(amends, 1)).toHaveText("? unknown");
  await expect(verdict(amends, 2)).toHaveText("✓ holds");
  await expect(amends.region("Findings")).toContainText("There may be more");
});
