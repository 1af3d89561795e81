import { type Amends, expect, test } from "./support/amends";

const second = (amends: Amends) => amends.page.getByRole("textbox", { name: "Second term" });
const moves = (amends: Amends) => amends.page.getByRole("list", { name: "Your moves" });

async function compare(amends: Amends, left: string, right: string, relation: string): Promise<void> {
  await amends.write(left);
  await amends.tab("Compare");
  await amends.write(right, second(amends));
  await amends.page.getByRole("combobox", { name: "Relation" }).selectOption(relation);
}

test("a no comes with a trace that can be replayed", async ({ amends, page }) => {
  await compare(amends, "a ; (b [] c)", "a ; b", "traces");
  await expect(amends.region("Verdict")).toContainText("The two are not trace equivalent.");
  await expect(page.getByRole("list", { name: "Distinguishing trace" })).toHaveText(/a\s*c.*completed/);
  await amends.button("Replay").click();
  await expect(page.getByRole("tab", { name: "Step" })).toHaveAttribute("aria-selected", "true");
});

test("swapping the sides turns a refinement round", async ({ amends }) => {
  await compare(amends, "a [] b", "a", "refines");
  await expect(amends.region("Verdict")).toContainText("The right refines the left.");
  await amends.button("Swap sides").click();
  await expect(second(amends)).toHaveText("a [] b");
  await expect(amends.region("Verdict")).toContainText("The right does not refine the left.");
});

test("a yes shows the relation, and the page says what barbed leaves out", async ({ amends, page }) => {
  await compare(amends, "(new c)(c<> | c().a<>)", "a<>", "barbed");
  await expect(amends.region("Verdict")).toContainText("The two are barbed bisimilar.");
  await expect(page.getByRole("table", { name: "Related states" })).toContainText("(new c)");
  await expect(page.getByText("The congruence over all contexts is what labelled")).toBeVisible();
  await amends.expectAccessible();
});

test("a student wins as attacker, and the game survives a link", async ({ amends, page }) => {
  await amends.choose("Examples", /^The moment of choice/);
  await amends.button("Play as attacker").click();
  await amends.button(/right does pay.*tea/, moves(amends)).click();
  await expect(page.getByRole("table", { name: "Rounds" })).toContainText("The machine answers");
  await amends.expectAccessible();
  await amends.visit(await amends.share());
  await amends.button(/left does coffee/, moves(amends)).click();
  await expect(amends.region("The game")).toContainText("You win");
  await amends.button("Take back").click();
  await expect(amends.button(/left does tea/, moves(amends))).toBeVisible();
});

test("a student loses as defender, by the keyboard", async ({ amends, page }) => {
  await amends.choose("Examples", /^The moment of choice/);
  await amends.button("Play as defender").press("Enter");
  await expect(page.locator(".turn")).toBeFocused();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(amends.region("The game")).toContainText("The machine wins");
});

test("BPEL0 shows the lowest level and the two handlers", async ({ amends, page }) => {
  await amends.choose("Examples", /^0-bisimilar, but not 1-bisimilar/);
  await expect(amends.region("Verdict")).toContainText("The lowest level at which they differ is 1");
  await expect(page.getByRole("table", { name: "The handlers that differ" })).toContainText(
    /inv cancel\s*inv refund/,
  );
  await page.getByRole("combobox", { name: "Relation" }).selectOption("bpel0:0");
  await expect(amends.region("Verdict")).toContainText("The two are 0-bisimilar.");
});

test("a broken second term gets its message, and the last verdict stays dimmed", async ({ amends }) => {
  await compare(amends, "a ; b", "a ; b", "weak");
  await expect(amends.region("Verdict")).toContainText("yes");
  await amends.write("a ;", second(amends));
  await expect(amends.region("Problems of the second term")).toContainText("Line 1, column 4");
  await expect(amends.region("Verdict")).toHaveClass(/stale/);
});

test("a limit gives unknown, with how far the search went", async ({ amends, page }) => {
  await amends.button("Options").click();
  await page.getByLabel("Most states").fill("100");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Escape");
  const counter = "Count = up ; (Count || down)";
  await compare(amends, counter, counter, "weak");
  await expect(amends.region("Verdict")).toContainText(/unknown\s*No difference was found in [\d,]+ states/);
});

test("a timer stands beside its encoding, and the simulation is checked", async ({ amends, page }) => {
  await amends.write("timer^2(a().ok<>, late<>) | a<>");
  const column = amends.region("Timed webπ");
  await expect(column).toContainText("|>s^1");
  await expect(column).toContainText("The source simulates this encoding");
  await amends.button("Show why", column).click();
  await expect(amends.region("Verdict")).toContainText("The left simulates the right.");
  await amends.write("a<> | timer^1(a().timer^1(b().ok<>, 0), 0) | timer^2(never().0, b<>)");
  await expect(page.getByRole("list", { name: "Distinguishing trace" })).toContainText("↓ok");
});

test("the stepper follows the labelled semantics, with scope extrusion", async ({ amends, page }) => {
  await amends.write("(new z)(x<z> | z().a<>)");
  await amends.tab("Step");
  await page.getByLabel("Labelled semantics").check();
  await amends.nextSteps.filter({ hasText: "open" }).click();
  await expect(amends.nextSteps).toHaveText([/n1\(\)/]);
});
