import { expect, test } from "./support/amends";

test("a click on a part of a term shows its equation in every calculus", async ({ amends }) => {
  const term = amends.page.getByRole("group", { name: "The webπ∞ term" });
  await term.getByText("invoke.hotel.book").click();
  await expect(amends.region("Equation in webπ∞")).toContainText(/⟦invoke book⟧y =\s*\[invoke.hotel.book\]/);
  await expect(amends.region("Equation in webπ∞")).toContainText("Section 4.3.2");
  await expect(amends.region("Equation in cCSP")).toContainText(/⟦invoke book⟧ =\s*invoke.hotel.book/);
  await expect(amends.region("Equation in BPEL0")).toContainText(/⟦invoke book⟧ =\s*inv hotel.book/);
  // What follows the prefix comes from other activities.
  await expect(term.locator(".lit", { hasText: "invoke.hotel.book" })).toBeVisible();
  await expect(term.locator(".lit", { hasText: "airline" })).toHaveCount(0);
  await amends.button("Close the equation", amends.region("Equation in cCSP")).click();
  await expect(amends.region("Equation in webπ∞")).toBeHidden();
});

test("the process unfolds a level at a time, or one activity, down to the term", async ({ amends }) => {
  await amends.more("webπ∞", "Unfold ⟦process⟧");
  const equation = amends.region("Equation in webπ∞");
  const term = equation.getByRole("group", { name: "The webπ∞ equation" });
  await expect(term).toContainText("⟦sequence⟧");
  await amends.button("Unfold", equation).click();
  await term.getByText("scope Hotel").click();
  await expect(term).toContainText("⟦invoke book⟧");
  await expect(term).toContainText("⟦scope Flight⟧");
  await amends.button("All", equation).click();
  await expect(term).not.toContainText("⟦");
  await amends.button("Fold", equation).click();
  await expect(term).toContainText("⟦scope Flight⟧");
});

test("an activity that became nothing says so", async ({ amends }) => {
  await amends.write('<sequence><invoke partnerLink="p" operation="a"/><assign/></sequence>');
  await amends.page.getByRole("group", { name: "The BPEL0 term" }).getByText("skip").click();
  await expect(amends.region("Equation in webπ∞")).toContainText("It became nothing");
  await expect(amends.region("Equation in BPEL0")).not.toContainText("It became nothing");
});

test("the abbreviations can be expanded", async ({ amends }) => {
  await amends.button("More", amends.region("webπ∞")).click();
  await amends.page.getByLabel("Expand abbreviations").check();
  await expect(amends.region("webπ∞")).toContainText("world()[invoke.hotel.book]");
});

test("a term that opens already floated says so", async ({ amends }) => {
  await amends.write("<| letter<> | never().0 ; apology<> |>t | t<>");
  await amends.tab("Step");
  await expect(amends.page.getByText("≡ floating")).toBeVisible();
});
