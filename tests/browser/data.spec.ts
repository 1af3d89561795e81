import { readFileSync } from "node:fs";
import { expect, test } from "./support/amends";

const example = (name: string) => `static/examples/data/${name}`;

test("typed messages and answers run the process, and a link keeps them", async ({ amends, page }) => {
  await amends.write(readFileSync(example("instalments.bpel"), "utf8"));
  await amends.tab("Data");
  await amends.button("Add a message").click();
  await page.getByLabel("Value of step 1").fill("3");
  const steps = page.getByRole("list", { name: "Steps", exact: true });
  await expect(steps.getByRole("status")).toHaveText("60");

  const variables = page.getByRole("table", { name: "Variables" });
  await expect(variables.getByRole("row", { name: /^paid/ })).toContainText("60");
  await amends.button("assign Add").first().click();
  await expect(variables.getByRole("row", { name: /^paid/ })).toContainText("10 just set");

  await amends.button("Add an answer").click();
  await page.getByLabel("Operation of answer 1").selectOption("pay");
  await page.getByLabel("Request of answer 1").fill("20");
  await page.getByLabel("Kind of answer 1").selectOption("faults");
  await page.getByLabel("Fault of answer 1").fill("refused");
  await expect(steps.getByRole("status")).toHaveText("fault cancelled");
  await expect(amends.button("invoke.bank.refund: 10")).toBeVisible();
  await amends.expectAccessible();

  await amends.visit(await amends.share());
  await expect(page.getByLabel("Kind of answer 1")).toHaveValue("faults");
  await expect(steps.getByRole("status")).toHaveText("fault cancelled");
});

test("a WSDL file that is opened beside the process gives its messages their parts", async ({
  amends,
  page,
}) => {
  await amends.write(readFileSync(example("shop.bpel"), "utf8"));
  await amends.tab("Data");
  await expect(amends.region("Run")).toContainText("shop.wsdl is not at hand");
  await page.locator("input[type=file]").setInputFiles(example("shop.wsdl"));
  await expect(amends.region("Run")).not.toContainText("not at hand");

  await amends.button("Add a message").click();
  const value = page.getByLabel("Value of step 1");
  await value.fill("7");
  await expect(amends.region("Run")).toContainText("this message has the parts id, items");
  await value.clear();
  await value.pressSequentially('{"items": 3, "id": 7}');
  await expect(value).toHaveValue('{"items": 3, "id": 7}');
  await expect(amends.region("Run")).toContainText("no partner's rule answers reserve");
  await amends.button("Add an answer").click();
  await page.getByLabel("Value of answer 1").fill("4");
  await expect(amends.region("Scenario").getByRole("status")).toHaveText("12");

  await amends.button("Add a wait").click();
  await page.getByLabel("Seconds of step 2").fill("90000");
  await expect(amends.region("Run")).toContainText("After 1 d");
  await expect(amends.button("invoke Reserve is compensated")).toBeVisible();
});

test("a scenario that is not JSON is kept, with the place of its error", async ({ amends, page }) => {
  await amends.tab("Data");
  await page.getByLabel("As JSON", { exact: true }).check();
  const text = page.getByLabel("Scenario as JSON");
  await text.fill('{"steps": [\n{"sned": "book"}]}');
  await expect(amends.region("Run")).toContainText("Line 2, column 7: unknown field sned");
  await amends.tab("Encodings");
  await amends.tab("Data");
  await expect(text).toHaveValue('{"steps": [\n{"sned": "book"}]}');
});

test("the form tells partners apart, warns of an idle answer, and refuses a wait that is no number", async ({
  amends,
  page,
}) => {
  await amends.write(readFileSync("static/examples/start/saga.bpel", "utf8"));
  await amends.tab("Data");
  for (const number of [1, 2]) {
    await amends.button("Add an answer").click();
    await page.getByLabel(`Operation of answer ${number}`).selectOption("airline.book");
  }
  await expect(amends.region("Scenario")).toContainText("can never apply: answer 1 comes first");
  await page.getByLabel("Operation of answer 2").selectOption("hotel.book");
  await expect(amends.region("Scenario")).not.toContainText("can never apply");

  await amends.button("Add a wait").click();
  const seconds = page.getByLabel("Seconds of step 1");
  for (const wrong of ["abc", "1,5"]) {
    await seconds.fill(wrong);
    await expect(seconds).toHaveValue(wrong);
    await expect(amends.region("Scenario").getByRole("alert")).toContainText("It is still 1.");
  }
  await seconds.fill("1.5");
  await expect(amends.region("Scenario").getByRole("alert")).toHaveCount(0);
});

test("a double click removes one row of a scenario", async ({ amends, page }) => {
  await amends.tab("Data");
  const rows = page.getByRole("list", { name: "Steps", exact: true }).getByRole("listitem");
  for (const count of [1, 2, 3]) {
    await amends.button("Add a wait").click();
    await expect(rows).toHaveCount(count);
  }
  await amends.button(/^Remove/, rows.first()).dblclick({ delay: 150 });
  await expect(rows).toHaveCount(2);
});
