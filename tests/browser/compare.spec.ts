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

test("a no has a formula, whose game the attacker wins on the right", async ({ amends, page }) => {
  await compare(amends, "a.(b.0 + c.0)", "a.b.0 + a.c.0", "strong");
  await expect(page.getByRole("figure", { name: "Distinguishing formula" })).toHaveText("[a]<c>tt");
  await page.getByText("Play the formula as a game").click();
  const game = page.getByRole("group", { name: "The game of the formula" });
  await amends.button("On the right").click();
  await amends.button("Play as attacker", game).click();
  await amends.expectAccessible();
  await amends.visit(await amends.share());
  await amends.button(/does a\s*b\.0/, game).click();
  await expect(game).toContainText("You win");
});

test("suggested rules make a user's own encoding agree, and it steps beside the process", async ({
  amends,
  page,
}) => {
  const call = (link: string) => `<invoke partnerLink="${link}" operation="book"/>`;
  await compare(amends, `<sequence>${call("hotel")}${call("car")}</sequence>`, "bookHotel ; bookCar", "weak");
  await amends.button("Apply these rules").click();
  await expect(amends.region("Verdict")).toContainText("The two are weakly bisimilar.");
  await page.getByText("Rename or hide events").click();
  await amends.expectAccessible();
  await amends.button("Step both in lockstep").click();
  await amends.nextSteps.filter({ hasText: "invoke.hotel.book" }).click();
  await amends.visit(await amends.share());
  await expect(amends.region("Right")).toContainText("in step");
  await expect(amends.nextSteps).toHaveText(["invoke.car.book"]);
});

test("a rule that hides an event can be added and removed", async ({ amends, page }) => {
  await compare(amends, "a ; log ; b", "a ; b", "weak");
  await page.getByText("Rename or hide events").click();
  await page.getByRole("combobox", { name: "Event", exact: true }).selectOption("log");
  await amends.button("Add the rule").click();
  await expect(amends.region("Verdict")).toContainText("The two are weakly bisimilar.");
  await amends.button("Remove the rule for log").click();
  await expect(amends.region("Verdict")).toContainText("The two are not weakly bisimilar.");
});

test("a trace that only the right has is replayed in lockstep", async ({ amends }) => {
  await compare(amends, "a ; b", "a ; (b [] c)", "traces");
  await amends.button("Replay").click();
  await expect(amends.region("Right")).toContainText("and the left cannot");
  await expect(amends.region("Left")).toContainText("It cannot do c here.");
  await amends.expectAccessible();
});

test("a law is refuted by an instance that can be opened, and a true one is never said to hold", async ({
  amends,
  page,
}) => {
  await compare(amends, "P |> Q", "P", "weak");
  await page.getByLabel("Test it as a law").check();
  await expect(amends.region("Verdict")).toContainText("A counterexample is P = THROW, Q = SKIP.");
  await amends.expectAccessible();
  await amends.button("Open this instance").click();
  await expect(second(amends)).toHaveText("THROW");
  await expect(amends.region("Verdict")).toContainText("The two are not weakly bisimilar.");
  await amends.choose("Examples", /^Scope extrusion/);
  await expect(amends.region("Verdict")).toContainText("No counterexample among 1000 instances.");
  await page.getByLabel("Side conditions").fill("");
  await expect(amends.region("Verdict")).toContainText("A counterexample is");
});

test("a property in Hennessy–Milner logic is checked, and can be played", async ({ amends, page }) => {
  await amends.write("P = a.(b.P + c.0)");
  await amends.tab("Verify");
  await page.getByRole("textbox", { name: "New formula" }).fill("X max= <->tt and [-]X; X");
  await page.keyboard.press("Enter");
  const property = page.getByRole("group", { name: "Property 1" });
  await expect(property).toContainText("does not hold");
  await property.getByText("Play it as a game").click();
  await amends.button("Play as attacker").click();
  for (const move of ["[-]X", /does a/, "[-]X", /does c/, "<->tt"])
    await amends.button(move, moves(amends)).click();
  await expect(property).toContainText("You win");
  await amends.expectAccessible();
});
