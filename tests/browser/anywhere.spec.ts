import { type Amends, expect, test } from "./support/amends";

async function inEveryTab(amends: Amends, check: () => Promise<void>): Promise<void> {
  await expect(amends.region("webπ∞")).toContainText("agrees");
  for (const tab of await amends.page.getByRole("tab").all()) {
    await tab.click();
    await amends.settled();
    await check();
  }
}

for (const colorScheme of ["light", "dark"] as const) {
  test(`axe finds nothing in any tab, menu or dialog in the ${colorScheme} theme`, async ({
    amends,
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await inEveryTab(amends, () => amends.expectAccessible());
    await amends.tab("Step");
    await amends.button("Lockstep").click();
    await amends.nextSteps.first().click();
    for (const opener of ["Examples", "Options", "Help", "Lessons"]) {
      await amends.button(opener).click();
      await expect(page.getByText("Loading…")).toHaveCount(0);
      await amends.expectAccessible();
      await page.keyboard.press("Escape");
    }
    await amends.button("Lessons").click();
    await amends.button(/^1 /).click();
    await amends.button("Start").first().click();
    await amends.expectAccessible();
  });
}

test("the theme and the large type are chosen, and remembered", async ({ amends, page }) => {
  const look = () =>
    page.evaluate(() => {
      const { backgroundColor, fontSize } = getComputedStyle(document.body);
      return { isDark: Number(/\d+/.exec(backgroundColor)?.[0]) < 60, size: Number.parseFloat(fontSize) };
    });
  expect(await look()).toEqual({ isDark: false, size: 16 });
  await amends.button("Display").click();
  await amends.button("Dark").click();
  await page.getByRole("checkbox", { name: "Large type" }).check();
  await amends.visit();
  await expect.poll(look).toEqual({ isDark: true, size: 22 });
});

test("nothing is wider than a phone", async ({ amends, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  const overflow = () =>
    page.evaluate(() =>
      [...document.querySelectorAll("html, .tab-panel")].map((at) => at.scrollWidth - at.clientWidth),
    );
  await inEveryTab(amends, () => expect.poll(overflow).toEqual([0, 0]));
  for (const menu of ["Examples", "Export", "File", "Options"]) {
    await amends.button(menu).click();
    await expect(page.getByRole("group", { name: menu, exact: true })).toBeInViewport();
    expect(await overflow()).toEqual([0, 0]);
    await page.keyboard.press("Escape");
  }
});

test("the keyboard alone leads out of the editor, through the tabs and to the end of a run", async ({
  amends,
  page,
}) => {
  const tabTo = async (selector: string) => {
    for (let presses = 0; !(await page.locator(`${selector}:focus`).count()); presses++) {
      expect(presses).toBeLessThan(40);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo(".cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("(a [] b) ; c");
  await tabTo("[role=tab]");
  await page.keyboard.press("ArrowRight");
  await expect(amends.nextSteps).toHaveCount(2);
  await tabTo(".move");
  await page.keyboard.press("ArrowDown");
  const trace = page.getByRole("list", { name: "Trace so far" });
  while (!(await trace.textContent())?.includes("completed")) {
    await page.keyboard.press("Enter");
    await amends.settled();
  }
  await expect(trace).toContainText(/^b.*c.*completed/);
});

test("a menu opens, moves and closes by keys, and gives the focus back", async ({ amends, page }) => {
  await amends.button("File").press("Enter");
  await page.keyboard.press("ArrowDown");
  await expect(amends.button("New")).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(amends.button("File")).toBeFocused();
  await amends.button("Help").press("Enter");
  await amends.button("Close").press("Enter");
  await expect(amends.button("Help")).toBeFocused();
});

test("any pane fills the window, until Escape", async ({ amends, page }) => {
  await amends.button("Fill the window with this picture").click();
  await expect(amends.source).toBeHidden();
  await expect(amends.region("cCSP")).toBeHidden();
  await page.keyboard.press("Escape");
  await amends.more("cCSP", "Fill the window");
  await expect.poll(async () => (await amends.region("cCSP").boundingBox())?.width).toBeGreaterThan(1400);
  await page.keyboard.press("Escape");
  await expect(amends.source).toBeVisible();
});

for (const [width, height, isLarge] of [
  [1024, 768, true],
  [700, 520, false],
  [390, 844, false],
] as const) {
  test(`at ${width} by ${height} the menus, the steps and the state are on the screen`, async ({
    amends,
    page,
  }) => {
    await page.setViewportSize({ width, height });
    if (isLarge) await amends.useLargeType();
    for (const menu of ["Examples", "Export", "Display", "File", "Options"]) {
      await amends.button(menu).click();
      await expect(page.getByText("Loading…")).toHaveCount(0);
      await expect(page.getByRole("group", { name: menu, exact: true })).toBeInViewport({ ratio: 0.99 });
      await page.keyboard.press("Escape");
    }
    await amends.more("webπ∞", "Step");
    await amends.nextEvents(2);
    const stepsAndState = [amends.nextSteps.first(), page.getByRole("group", { name: "Current term" })];
    for (const part of stepsAndState) await expect(part).toBeInViewport({ ratio: 0.9 });
    await amends.button("Present").click();
    for (const part of stepsAndState) await expect(part).toBeInViewport({ ratio: 0.9 });
  });
}

test("the examples can be searched, and the keyboard goes from one to its first step in a few keys", async ({
  amends,
  page,
}) => {
  await amends.button("Examples").press("Enter");
  await page.getByRole("searchbox").fill("smallest useful");
  await expect(page.locator(".menu-group .item")).toHaveCount(1);
  await page.keyboard.press("ArrowDown");
  await expect(amends.button("Hello, world")).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(page.getByRole("tab", { name: "Encodings" })).toBeFocused();
  await page.keyboard.press("ArrowRight");
  await expect(amends.nextSteps).toHaveCount(1);
  await page.keyboard.press("PageDown");
  await expect(page.getByText("1 step", { exact: true })).toBeVisible();
});

test("on a phone, nothing covers the tabs, and the offer of another language hides no problem", async ({
  amends,
  page,
}) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await amends.tab("Verify");
  await expect(amends.region("Findings")).toContainText("found");
  await expect(page.getByRole("img", { name: "Diagram" })).toBeHidden();
  await amends.tab("Step");

  await page.getByLabel("Language", { exact: true }).selectOption("cCSP");
  await amends.write("A = a.A + b.0");
  await expect(amends.button("Read it as CCS")).toBeVisible();
  await expect(amends.region("Problems").getByText("error", { exact: true }).first()).toBeVisible();
});

test("in a narrow window the labelled semantics is under Options until it is on", async ({
  amends,
  page,
}) => {
  await page.setViewportSize({ width: 1024, height: 768 });
  await amends.write("x<> | x().y<>");
  await amends.tab("Step");
  await expect(page.getByLabel("Labelled semantics")).toHaveCount(0);
  await amends.button("Options").click();
  await page.getByLabel("Labelled semantics").click();
  await expect(page.getByRole("tabpanel").getByLabel("Labelled semantics")).toBeChecked();
});

test("the arrow keys go on inside the group of examples that was chosen", async ({ amends, page }) => {
  await amends.button("Examples").click();
  await amends.button("Time").press("Enter");
  await page.keyboard.press("ArrowDown");
  await expect(page.locator(":focus")).toContainText("A timer and its encoding");
});

test("on a phone the editor keeps its lines, and no button covers the start of a graph", async ({
  amends,
  page,
}) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await amends.tab("Graph");
  await page.getByRole("img", { name: "Graph" }).getByText("start").click({ trial: true });
  expect((await page.locator(".source .editor").boundingBox())?.height).toBeGreaterThan(55);
});
