import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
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

test("the exports are files that their tools can read", async ({ amends }) => {
  const exported = (item: RegExp) => amends.download(() => amends.choose("Export", item));
  await amends.settled();
  const dot = await exported(/as DOT/);
  expect(execFileSync("dot", ["-Tsvg"], { input: dot }).toString()).toContain("invoke.hotel.cancel");
  expect(await exported(/for mCRL2/)).toMatch(/^des \(0, \d+, \d+\)\n\(0, "/);
  expect(await exported(/for CADP/)).toContain(", i, ");
});

test("a figure is copied or saved, as LaTeX or as PNG", async ({ amends, page }) => {
  await amends.choose("Export", /A figure/);
  const shows = page.getByLabel("What the figure shows");
  const [png] = await Promise.all([page.waitForEvent("download"), amends.button("Save as a file").click()]);
  expect(png.suggestedFilename()).toBe("diagram.png");
  expect(readFileSync(await png.path(), "latin1")).toMatch(/^\x89PNG/);
  await amends.button("Copy", page.getByRole("dialog")).click();
  await expect(page.getByText("The picture is on the clipboard")).toBeAttached();
  await amends.expectAccessible();

  await shows.selectOption({ label: "cCSP term" });
  expect(await amends.download(() => amends.button("Save as a document").click())).toMatch(
    /^\\documentclass[\s\S]*\\amPair[\s\S]*\\end\{document\}/,
  );
  await amends.button("Copy the snippet").click();
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toMatch(/^% Needs/);
  await shows.selectOption({ label: "Derivation of the last step" });
  await expect(page.getByText("take a step first")).toBeVisible();
});

test("the SVG of part of a graph says that it is a part", async ({ amends }) => {
  await amends.write("a || b || c || d || e || f || g || h");
  await amends.tab("Graph");
  const save = amends.page.getByRole("tabpanel").getByTitle("Save as SVG");
  expect(await amends.download(() => save.click())).toMatch(/Partial graph: \d+ of \d+ states/);
});

test("a name that looks like markup stays text, on the page and in an SVG file", async ({ amends, page }) => {
  await amends.write('<invoke partnerLink="&lt;b&gt;&amp;" operation="&lt;/text&gt;"/>');
  await expect(page.getByRole("img", { name: "Diagram" })).toContainText("<b>&.</text>");
  await amends.choose("Export", /A figure/);
  await amends.button("SVG", page.getByRole("dialog")).click();
  for (const label of ["Diagram", "Graph"]) {
    await page.getByLabel("What the figure shows").selectOption({ label });
    const svg = await amends.download(() => amends.button("Save as a file").click());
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
  await expect(diagram.locator("text", { hasText: "inThree" }).first()).toBeInViewport();
  await page.locator(".diagram .canvas-frame").evaluate((frame) => frame.scrollBy(900, 0));
  await expect(page.locator(".canvas-where")).toContainText("scope Three");
  await diagram.locator(".toggle").last().click();
  await expect(diagram.getByText("inThree")).toHaveCount(0);
});
