import type { Locator, Page } from "@playwright/test";
import { bpelCase, expect, test } from "./support/amends";

const CHOICE = "x<> | x().left<> + x().right<>";

/** So many messages, each with its own receiver, which can be taken in any order. */
function independent(count: number): string {
  return Array.from({ length: count }, (_, index) => `x${index}<> | x${index}().0`).join(" | ");
}

function graph(page: Page): Locator {
  return page.getByRole("img", { name: "Graph", exact: true });
}

async function width(picture: Locator): Promise<number> {
  return (await picture.boundingBox())?.width ?? 0;
}

test("clicking a state shows its term and takes the stepper there", async ({ amends, page }) => {
  await amends.write(CHOICE);
  await amends.tab("Graph");
  await expect(page.getByText("3 states, 2 transitions")).toBeVisible();
  await expect(graph(page).getByText("τ COM x")).toHaveCount(2);
  await graph(page).locator(".vertex").last().click();
  await expect(page.getByLabel("Current term")).toHaveText(/^\s*(left|right)<>\s*$/);
  await expect(graph(page).locator(".vertex").last()).toHaveClass(/is-current/);
  await amends.expectAccessible();
  await amends.button("Step from here").click();
  await expect(page.getByText("1 step", { exact: true })).toBeVisible();
});

test("the keyboard can choose a state", async ({ amends, page }) => {
  await amends.write(CHOICE);
  await amends.tab("Graph");
  const states = page.getByRole("combobox", { name: "Current state" });
  // The first picture is fitted again once its summary has taken some of the pane.
  await expect(states).toBeVisible();
  await amends.settled();
  await states.press("ArrowDown");
  await expect(graph(page).locator(".vertex").nth(1)).toHaveClass(/is-current/);
});

test("an encoding's graph fits its pane with its FAIL, and the way to an ending is a real run", async ({
  amends,
  page,
}) => {
  await amends.write(bpelCase("default-compensation-descends"));
  await amends.more("webπ∞", "Graph");
  await expect(graph(page).getByText(/FAIL/).first()).toBeVisible();
  await expect(graph(page)).toBeInViewport({ ratio: 0.99 });
  await expect(graph(page).getByText("receive.p.start")).toBeVisible();
  await amends.settled();
  await page.getByRole("group", { name: "Take a shortest run to" }).getByRole("button").first().click();
  await expect(graph(page).locator(".is-current")).toContainText(/completed|faulted/);
  await amends.tab("Step");
  await expect(page.getByText(/The run has (completed|faulted)/)).toBeVisible();
});

test("equivalent states merge, and the view survives a link", async ({ amends, page }) => {
  await amends.write(independent(3));
  await amends.tab("Graph");
  await expect(graph(page).locator(".vertex")).toHaveCount(8);
  await page.getByRole("combobox", { name: "View" }).selectOption("Merge strongly");
  await expect(graph(page).locator(".vertex")).toHaveCount(4);
  await amends.visit(await amends.share());
  await expect(graph(page).locator(".vertex")).toHaveCount(4);
});

test("a huge graph shows a neighbourhood at once, and its search can be stopped and continued", async ({
  amends,
  page,
}) => {
  await amends.write(independent(21));
  await amends.tab("Graph");
  await expect(page.getByText(/Only \d+ around the current one are drawn/)).toBeVisible();
  await page.getByLabel("Whole graph").check();
  await amends.button("Stop").click();
  await expect(page.getByText(/Stopped at [\d,]+ states/)).toBeVisible();
  await amends.button("Continue").click();
  await expect(amends.button("Stop")).toBeVisible();
});

test("a graph of hundreds of states is drawn whole, with an arrow for every step", async ({
  amends,
  page,
}) => {
  await amends.write(independent(8));
  await amends.tab("Graph");
  await page.getByLabel("Whole graph").check();
  await expect(graph(page).locator(".vertex")).toHaveCount(256);
  const heads = await graph(page)
    .locator(".transition .tip")
    .evaluateAll((tips) => tips.map((tip) => tip.getAttribute("d")).join(""));
  expect(heads.match(/Z/g)).toHaveLength(1024);
});

test("buttons, keys and the wheel zoom, and a drag pans without choosing a state", async ({
  amends,
  page,
}) => {
  await amends.write(independent(5));
  await amends.tab("Graph");
  await expect(graph(page).locator(".vertex")).toHaveCount(32);
  const frame = page.locator(".graph .canvas-frame");
  await amends.button("Fit").click();
  const fitted = await width(graph(page));
  expect(fitted).toBeLessThanOrEqual(await width(frame));
  await amends.button("Zoom in").click();
  await frame.press("+");
  expect(await width(graph(page))).toBeCloseTo(fitted * 1.25 ** 2, 0);
  await frame.hover();
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -100);
  await page.keyboard.up("Control");
  await expect.poll(() => width(graph(page))).toBeGreaterThan(fitted * 1.9);

  const state = graph(page).locator(".vertex").nth(12);
  await state.hover();
  const before = (await state.boundingBox()) ?? { x: 0, y: 0, width: 0, height: 0 };
  await page.mouse.down();
  await page.mouse.move(before.x + before.width / 2 - 40, before.y + before.height / 2, { steps: 4 });
  await page.mouse.up();
  expect((await state.boundingBox())?.x).toBeCloseTo(before.x - 40, -1);
  await amends.settled();
  await expect(graph(page).locator(".vertex").first()).toHaveClass(/is-current/);
});

test("two fingers zoom", async ({ amends, page }) => {
  await amends.write(independent(5));
  await amends.tab("Graph");
  await expect(graph(page).locator(".vertex")).toHaveCount(32);
  const before = await width(graph(page));
  await graph(page).evaluate((target) => {
    for (const [kind, spread] of Object.entries({ touchstart: 100, touchmove: 200 })) {
      const touches = [0, 1].map(
        (identifier) => new Touch({ identifier, target, clientX: 700 + identifier * spread, clientY: 400 }),
      );
      target.dispatchEvent(new TouchEvent(kind, { touches, bubbles: true, cancelable: true }));
    }
  });
  expect(await width(graph(page))).toBeCloseTo(2 * before, 0);
});

test("the states can hold their terms", async ({ amends, page }) => {
  await amends.write(CHOICE);
  await amends.tab("Graph");
  await page.getByRole("checkbox", { name: "Terms" }).check();
  for (const term of [/x<>/, /^\s*left<>/, /^\s*right<>/]) {
    await expect(graph(page).locator(".vertex text", { hasText: term })).toHaveCount(1);
  }
});
