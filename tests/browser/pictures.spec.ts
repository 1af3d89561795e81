import { execFileSync } from "node:child_process";
import { expect, test } from "./support/amends";

test("the diagram, the source and the encodings light each other up", async ({ amends, page }) => {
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
  await amends.button("Play").click();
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

test("a large diagram starts folded, has an outline, and keeps a scope's name in view", async ({
  amends,
  page,
}) => {
  const scope = (name: string) =>
    `<scope name="${name}"><sequence>${`<empty name="in${name}"/>`.repeat(20)}</sequence></scope>`;
  await amends.write(`<sequence>${["One", "Two", "Three"].map(scope).join("")}</sequence>`);
  const diagram = page.getByRole("img", { name: "Diagram" });
  await expect(diagram.getByText("21 activities inside")).toHaveCount(3);
  await amends.choose("Outline", "scope Three");
  await expect(diagram.getByText("inThree").first()).toBeInViewport();
  await page.locator(".diagram .canvas-frame").evaluate((frame) => frame.scrollBy(900, 0));
  await expect(page.locator(".canvas-where")).toContainText("scope Three");
  await diagram.locator(".toggle").last().click();
  await expect(diagram.getByText("inThree")).toHaveCount(0);
});
