import { expect, test } from "./support/amends";

test("the interface is a fourth column on request, and is lit like the others", async ({ amends, page }) => {
  await amends.button("Options").click();
  await page.getByRole("checkbox", { name: "Interface" }).check();
  await page.keyboard.press("Escape");
  const column = amends.region("Interface");
  await expect(column.locator(".badge")).toContainText("agrees");
  await amends.source.getByText('"cancel"').first().hover();
  await expect
    .poll(async () => (await column.locator(".lit").allTextContents()).join(""))
    .toMatch(/^Hotel.OK ->C/);
  await column.getByText("Hotel.OK", { exact: true }).first().hover();
  await expect(amends.source.locator(".lit").filter({ hasText: "Hotel" })).not.toHaveCount(0);
  await amends.expectAccessible();
});

test("the stepper draws an interface's tree and stacks", async ({ amends, page }) => {
  await amends.choose("Examples", "Example 1: the stack of a block");
  await expect(amends.nextSteps.first()).toBeVisible();
  await amends.button("Play").click();
  const trace = page.getByRole("list", { name: "Trace so far" });
  await expect(trace).toContainText(/undoSecond.*undoFirst/);
  await amends.button(/undoSecond/, trace).click();
  await expect(page.getByRole("img", { name: /tree/i })).toBeVisible();
  await expect(page.getByRole("img", { name: /stack/i })).toContainText("s11");
  await amends.expectAccessible();
});

test("Shop and Store are compatible, and a Store that restocks can replace the Store", async ({ amends }) => {
  await amends.choose("Examples", "Shop and Store, as protocols");
  await expect(amends.region("Verdict")).toContainText("The two are compatible.");
  await amends.button("Open as source", amends.region("The composition")).click();
  await expect(amends.source).toContainText(/provides.*SellItem.SOLD.*ChkStore.OK/);
  await expect(amends.region("Problems")).toHaveText("No problems");
  await amends.choose("Examples", "A Store that can replace the Store");
  await expect(amends.region("Verdict")).toContainText("The right can replace the left.");
  await amends.choose("Examples", "No substitute: the order of calls changes");
  await expect(amends.region("Verdict")).toContainText("The right cannot replace the left.");
  await expect(amends.region("Verdict")).toContainText(/weakly simulates.*ChkStore\.OK/);
  await expect(amends.region("Verdict").getByRole("list")).toContainText("Order.OK");
  await amends.expectAccessible();
});
