// Every tab in every language, with input that is empty, broken or huge.
import { type Amends, expect, test } from "./support/amends";
import { saga } from "./support/models";

const TABS = ["Encodings", "Step", "Graph", "Verify"];
const panel = (amends: Amends) => amends.page.getByRole("tabpanel");

for (const [language, broken] of [
  ["BPEL", "<sequence><empty></sequence>"],
  ["webπ∞", "x<> | ("],
  ["cCSP", "a ; ;"],
  ["BPEL0", "inv ;"],
  ["Interface", "provides Buy"],
  ["Timed webπ", "<| 0 ; |>"],
  ["Timed-π", "timer^2("],
] as const) {
  test(`every tab says what it waits for while ${language} is empty or broken`, async ({ amends, page }) => {
    await amends.choose("File", "New");
    await page.getByRole("combobox", { name: "Language", exact: true }).selectOption(language);
    await expect(panel(amends)).toContainText("pick one of the examples");
    await amends.write(broken);
    await expect(amends.region("Problems")).toContainText(/error\s*Line 1, column \d+/);
    for (const tab of TABS) {
      await amends.tab(tab);
      await expect(panel(amends), tab).toContainText("once the source has no errors");
    }
    await amends.tab("Compare");
    await amends.button("start from a copy of the source").click();
    await expect(panel(amends)).toContainText("The verdict will appear once the source has no errors");
    await expect(amends.source).toHaveText(broken);
  });
}

test("a process of a thousand activities is stepped, drawn and examined", async ({ amends, page }) => {
  await amends.write(saga(333));
  await expect(amends.region("cCSP")).toContainText("undo332");
  await amends.tab("Step");
  await amends.nextSteps.first().click();
  await expect(amends.nextSteps).toHaveText([/receive\.p\.start/]);
  await amends.tab("Graph");
  await expect(page.getByRole("img", { name: "Graph", exact: true })).toContainText("invoke.p.do0");
  await amends.tab("Verify");
  await expect(amends.region("Findings")).toContainText("A fault is not caught");
});

test("nesting past the limit is refused at its place, and the page goes on", async ({ amends }) => {
  const depth = 20_000;
  for (const text of [`${"<flow>\n".repeat(depth)}<empty/>`, `${"(\n".repeat(depth)}a<>`]) {
    await amends.write(text);
    await expect(amends.region("Problems")).toContainText(/error\s*Line \d\d+.*(limit|deep)/);
    await amends.write("a ; b");
    await expect(amends.region("Problems")).toHaveText("No problems");
  }
  await expect(amends.region("Traces")).toContainText("1 trace in all");
});
