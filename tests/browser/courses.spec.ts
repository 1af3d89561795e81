import { expect, test } from "./support/amends";

test("a text in doubt says how it was read, and one click reads it the other way", async ({
  amends,
  page,
}) => {
  await amends.write("Lamp = on.off.Lamp");
  const problems = amends.region("Problems");
  await expect(problems).toContainText("This text was read as CCS");
  await amends.button("Read it as cCSP").click();
  await expect(page.getByRole("combobox", { name: "Language", exact: true })).toHaveValue("ccsp");
  await expect(problems).toContainText("is one event");
  await amends.button("Read it as CCS").click();
  await expect(problems).toHaveText("No problems");
});

test("another definition can run, and a link keeps the choice", async ({ amends, page }) => {
  await amends.write("Tea = coin.tea.0;\nCoffee = card.coffee.0;");
  await amends.tab("Step");
  await expect(amends.nextSteps).toHaveText([/card/]);
  await page.getByRole("combobox", { name: "Process that runs" }).selectOption("Tea");
  await expect(amends.nextSteps).toHaveText([/coin/]);
  await amends.visit(await amends.share());
  await expect(amends.nextSteps).toHaveText([/coin/]);
  await amends.expectAccessible();
  await amends.write("Door = push.open.Door");
  await expect(amends.nextSteps).toHaveText([/push/]);
});

test("two definitions of one text are compared", async ({ amends, page }) => {
  await amends.write("Spec = a.b.Spec;\nSame = a.tau.b.Same;\nOther = a.Other;");
  await amends.tab("Compare");
  await page.getByRole("combobox", { name: "Process on the right" }).selectOption("Spec");
  await expect(amends.region("Verdict")).toContainText("The two are not weakly bisimilar.");
  await page.getByRole("combobox", { name: "Process that runs" }).selectOption("Same");
  await expect(amends.region("Verdict")).toContainText("The two are weakly bisimilar.");
});

test("the picture shows a link that moves", async ({ amends, page }) => {
  await amends.write("Clerk = desk<print>.0\nClient = desk(p).p<letter>.0\nClerk | Client");
  await amends.tab("Step");
  await amends.nextSteps.first().click();
  await expect(page.getByText("The link print has moved from Clerk to Client.")).toBeVisible();
});

test("a term of the π-calculus stands beside its encoding, which is checked by barbs", async ({ amends }) => {
  const column = amends.region("webπ∞");
  await amends.write("a<x>.ok<> | a(y).0");
  await expect(column).toContainText("agrees");
  await amends.write("a<x>.ok<> | a().0");
  await expect(column).toContainText("only the encoding can come to send on ok");
  await amends.write("a<x>.0 + b().0");
  await expect(column).toContainText("cannot express");
});
