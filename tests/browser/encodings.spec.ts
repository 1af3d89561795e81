import { bpelCase, expect, test } from "./support/amends";
import { saga } from "./support/models";

const CALCULI = ["webπ∞", "cCSP", "BPEL0"];
const DESCENDS = bpelCase("default-compensation-descends");

test("the page opens on a saga that is encoded and checked", async ({ amends }) => {
  await expect(amends.source).toContainText("<process");
  await expect(amends.region("Problems")).toHaveText("No problems");
  for (const name of CALCULI) await expect(amends.region(name).locator(".badge")).toContainText("agrees");
});

test("a pasted process is encoded three times, and each encoding can be stepped", async ({ amends }) => {
  await amends.write(DESCENDS);
  for (const name of CALCULI) {
    await amends.tab("Encodings");
    await expect(amends.region(name)).toContainText("undoB");
    await amends.more(name, "Step");
    await expect(amends.button(name)).toHaveAttribute("aria-pressed", "true");
    await amends.button("Play").click();
    await expect(amends.page.getByRole("list", { name: "Trace so far" })).toContainText(
      /start.*undoC.*undoB.*undoA.*faulted/,
    );
  }
});

test("a broken source is located, and the last result stays, dimmed and named as old", async ({
  amends,
  page,
}) => {
  await amends.write(DESCENDS);
  await expect(amends.region("cCSP")).toContainText("undoB");
  await amends.write(DESCENDS.replace('<scope name="B">', '<scope name="B"'));
  await expect(amends.region("Problems")).toContainText(/error\s*Line 1[67], column \d+/);
  await expect(page.locator(".cm-lintRange-error, .cm-lintPoint-error")).not.toHaveCount(0);
  await expect(amends.region("cCSP").locator(".stale .term")).toContainText("undoB");
  await expect(page.getByText("these results belong to an earlier text")).toBeVisible();
  await expect(page.getByText("agrees", { exact: true }).and(page.locator(".badge *"))).toHaveCount(0);
  await amends.region("cCSP").getByText(/undoA/).first().hover();
  await expect(page.locator(".lit")).toHaveCount(0);
  await amends.button(/Line 1[67]/).click();
  await expect(amends.source).toBeFocused();
  await page.keyboard.press("ControlOrMeta+z");
  await amends.write(DESCENDS);
  await amends.settled();
});

test("the printed encoding differs, and its witness is replayed up to where the sides part", async ({
  amends,
  page,
}) => {
  await amends.write(DESCENDS);
  await amends.more("webπ∞", "As printed");
  await page.keyboard.press("Escape");
  await expect(amends.region("webπ∞").locator(".badge").first()).toContainText("differs");
  await amends.button("Replay side by side", amends.region("webπ∞")).click();
  await expect(page.locator(".lanes .column")).toHaveCount(2);
  await expect(page.getByText("the reference", { exact: true })).toHaveCount(1);
  await expect(page.getByText("parts here", { exact: true })).toHaveCount(1);
});

test("a verdict that rests on the bound says so, and follows it", async ({ amends, page }) => {
  await amends.write(`<while><condition>$more</condition><scope>
    <compensationHandler><invoke partnerLink="p" operation="undo"/></compensationHandler>
    <invoke partnerLink="p" operation="do"/></scope></while>`);
  await expect(amends.region("webπ∞")).toContainText("agrees up to 2 rounds");
  await amends.button("Options").click();
  await page.getByLabel("Bound on rounds").fill("3");
  await page.keyboard.press("Enter");
  await expect(amends.region("webπ∞")).toContainText("agrees up to 3 rounds");
});

test("a search that hits its limit says unknown, and can be taken further", async ({ amends, page }) => {
  await amends.write(DESCENDS);
  await amends.button("Options").click();
  await page.getByLabel("Most states").fill("2");
  await page.keyboard.press("Enter");
  await page.keyboard.press("Escape");
  const column = amends.region("cCSP");
  await expect(column.locator(".badge")).toContainText("unknown");
  await amends.button("Search further", column).click();
  await expect(column).not.toContainText("limit of 2 states");
});

test("an encoding can be copied, and opened as a source that has the same traces", async ({
  amends,
  page,
}) => {
  await amends.write(DESCENDS);
  await expect(amends.region("BPEL0")).toContainText("undoB");
  await amends.more("BPEL0", "Copy");
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toContain("undoB");
  await amends.more("BPEL0", "Open as source");
  await expect(amends.region("Traces")).toContainText(/undoC.*undoB.*undoA.*faulted/);
  await expect(amends.region("Traces")).toContainText("1 trace in all");
});

test("pointing at an activity lights its part of every encoding, and the other way round", async ({
  amends,
}) => {
  await amends.write(DESCENDS);
  await expect(amends.region("webπ∞")).toContainText("undoB");
  await amends.settled();
  await amends.source.getByText('"undoB"').hover();
  const lit = async (name: string) => (await amends.region(name).locator(".lit").allTextContents()).join("");
  for (const name of CALCULI) {
    await expect.poll(() => lit(name)).toContain("undoB");
    expect(await lit(name)).not.toContain("undoA");
  }
  await amends.region("cCSP").getByText(/undoA/).first().hover();
  await expect
    .poll(async () => (await amends.source.locator(".lit").allTextContents()).join(""))
    .toBe('<invoke partnerLink="p" operation="undoA"/>');
});

test("terms switch to mathematical notation, and definitions fold", async ({ amends }) => {
  await amends.write(
    "Undo = first / second ;\n  third / fourth ; fifth_and_a_long_name / sixth_and_a_long_name\n[ Undo ]",
  );
  const term = amends.region("cCSP");
  await expect(term).toContainText("first / second");
  await amends.choose("Display", "Maths");
  await expect(term).toContainText("first ÷ second");
  await amends.button(/Definition Undo/).click();
  await expect(term).not.toContainText("sixth");
});

test("a huge encoding is all there, but only what is near the view is coloured", async ({ amends }) => {
  await amends.write(saga(400));
  const column = amends.region("BPEL0");
  await expect(column).toContainText("undo399");
  expect(await column.locator(".line").count()).toBeLessThan(300);
});

test("a long witness shows its end, and the rest on request", async ({ amends }) => {
  await amends.write(saga(6).replace('<throw faultName="t:failure"/>', "<exit/>"));
  const witness = amends.region("cCSP").getByRole("list", { name: "Trace" });
  await expect(witness).toHaveText(/^3 earlier events.*do2.*do5/);
  await expect(amends.button("Replay side by side", amends.region("cCSP"))).toBeInViewport();
  await amends.button(/earlier events/, witness).click();
  await expect(witness).toHaveText(/^receive\.p\.start.*do5/);
});

test("the first screen has the diagram and the three encodings whole, and folds the declarations", async ({
  amends,
  page,
}) => {
  await amends.settled();
  await expect(page.getByRole("img", { name: "Diagram" })).toBeInViewport({ ratio: 0.99 });
  for (const name of CALCULI) {
    await expect(amends.region(name).locator(".line").last()).toBeInViewport({ ratio: 0.99 });
  }
  await expect(amends.source).not.toContainText(/xmlns|partnerLinkType/);
});

test("the reason for a difference stands right under the verdict", async ({ amends }) => {
  await amends.write(
    '<sequence><invoke partnerLink="p" operation="a"/>\n<opaqueActivity/>\n<exit/></sequence>',
  );
  await expect(amends.region("cCSP")).toContainText(/differs\s*Line 3: .*exit/);
});

test("an encoding scrolls to what is lit, and opens the folded definition that holds it", async ({
  amends,
}) => {
  await amends.write(saga(40));
  const column = amends.region("cCSP");
  await expect(column).toContainText("undo39");
  await amends.settled();
  await amends.source.getByText('"start"').hover();
  await amends.button(/Definition Saga/, column).click();
  await expect(column).not.toContainText("receive.p.start");
  await amends.source.getByText('"start"').hover();
  await expect(column.locator(".lit", { hasText: "receive.p.start" })).toBeInViewport();
  await amends.source.getByText('"undo0"').hover();
  await expect(column.locator(".lit", { hasText: "undo0" })).toBeInViewport();
});
