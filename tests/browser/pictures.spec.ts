import { execFileSync } from "node:child_process";
import { expect, test } from "./support/amends";

test("the diagram, the source and the encodings light each other up", async ({ amends, page }) => {
  await page.getByRole("checkbox", { name: "Diagram" }).check();
  const diagram = page.getByRole("img", { name: "Diagram" });
  await amends.settled();
  await diagram.locator("text", { hasText: "hotel.book" }).hover();
  for (const name of ["webπ∞", "cCSP", "BPEL0"]) {
    await expect(amends.region(name).locator(".lit", { hasText: "hotel.book" }).first()).toBeVisible();
  }
  await page.getByRole("heading", { name: "Amends" }).hover();
  await expect(diagram.locator(".spot")).toHaveCount(0);
  await amends.region("cCSP").getByText("invoke.airline.book").first().hover();
  await expect(diagram.locator(".spot")).toHaveCount(1);
  await amends.expectAccessible();
});

test("while a process is stepped, its diagram and its chart say what has happened", async ({
  amends,
  page,
}) => {
  await amends.write(
    '<sequence><invoke partnerLink="shop" operation="buy"/><throw faultName="Late"/></sequence>',
  );
  await amends.tab("Step");
  await expect(amends.nextSteps.first()).toBeVisible();
  await amends.settled();
  await amends.button("Random run").click();
  const diagram = page.getByRole("img", { name: "Diagram" });
  await expect(diagram.locator(".talks")).toContainText("completed");
  await expect(diagram.getByText("✕ faulted").first()).toBeVisible();
  await expect(page.getByRole("img", { name: "Sequence chart" })).toContainText(/shop.*invoke buy.*faulted/);
  await amends.expectAccessible();
});

test("a webπ∞ state is drawn as processes and the channels that they share", async ({ amends, page }) => {
  await amends.write("x<> | <| x().0 + y().0 ; 0 |>t");
  await amends.tab("Step");
  const network = page.getByRole("img", { name: "Processes and channels" });
  await expect(network.locator(".unit")).toHaveCount(1);
  await expect(network.locator(".ready text")).toHaveText(["x"]);
});

test("the exports are files that their tools can read", async ({ amends, page }) => {
  const exported = (item: RegExp) => amends.download(() => amends.choose("Export", item));
  await amends.settled();
  const dot = await exported(/as DOT/);
  expect(execFileSync("dot", ["-Tsvg"], { input: dot }).toString()).toContain("invoke.hotel.cancel");
  expect(await exported(/as \.aut/)).toMatch(/^des \(0, \d+, \d+\)\n\(0, "/);
  expect(await exported(/cCSP term as LaTeX/)).toMatch(
    /^\\documentclass[\s\S]*\\div[\s\S]*\\end\{document\}/,
  );
  await amends.choose("Export", /Derivation of the last step/);
  await expect(page.getByText("take a step first")).toBeVisible();
});

test("a name that looks like markup stays text, on the page and in an SVG file", async ({ amends, page }) => {
  await amends.write('<invoke partnerLink="&lt;b&gt;&amp;" operation="&lt;/text&gt;"/>');
  await page.getByRole("checkbox", { name: "Diagram" }).check();
  await expect(page.getByRole("img", { name: "Diagram" })).toContainText("<b>&.</text>");
  for (const item of [/Diagram as SVG/, /Graph as SVG/]) {
    const svg = await amends.download(() => amends.choose("Export", item));
    const texts = await page.evaluate((file) => {
      const parsed = new DOMParser().parseFromString(file, "image/svg+xml");
      return [...parsed.querySelectorAll("text, parsererror")].map((text) => text.textContent);
    }, svg);
    expect(texts).toContainEqual(expect.stringMatching(/^(invoke\.)?<b>&\.<\/text>$/));
  }
});
