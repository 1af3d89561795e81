import { readFileSync } from "node:fs";
import { expect, test } from "./support/amends";

const shared = (name: string) => readFileSync(`tests/cases/${name}.bpel`, "utf8");

test("a suggestion fails of a saga that forgets its refund, and holds of one that refunds", async ({
  amends,
  page,
}) => {
  await amends.write(shared("precise/a-saga-that-forgets"));
  await amends.tab("Verify");
  await amends.button(/undoes it \(with partners failing\)/).click();
  const property = page.getByRole("group", { name: "Property 1", exact: true });
  await expect(page.getByLabel("Partners may fail")).toBeChecked();
  await expect(property.getByRole("status")).toHaveText("✗ does not hold");
  await expect(property).toContainText("reply.c.go:failed");
  await amends.write(shared("precise/a-saga-that-refunds"));
  await expect(property.getByRole("status")).toHaveText("✓ holds");
});

test("nothing found says what it assumed, and one press lifts that", async ({ amends }) => {
  await amends.write(shared("precise/every-unprotected-invoke"));
  await amends.tab("Verify");
  const findings = amends.region("Findings");
  await findings.getByText(/^Assumes: partners never fail; 1 operation is taken as one-way/).click();
  await amends.expectAccessible();
  await amends.button("Let partners fail", findings).click();
  await expect(findings.locator(".finding")).toHaveText([/lookup/, /debit/, /credit/]);
  await amends.button("cCSP").click();
  await expect(findings.locator(".finding")).toHaveCount(3);
});

test("a run that only the precise model has is replayed there, with the switch in view", async ({
  amends,
  page,
}) => {
  await amends.write(shared("precise/second-reply"));
  await amends.tab("Verify");
  await page.getByLabel("Partners may fail").check();
  const finding = amends.region("Findings").locator(".finding");
  await expect(finding).toContainText("missingRequest");
  await amends.button("Replay", finding).click();
  await expect(page.getByRole("list", { name: "Trace so far" })).toHaveText(/charge:partnerFault.*faulted/);
  await expect(page.getByLabel("Precise model")).toBeChecked();
});

test("two processes are compared with their outcomes, and what was not compared is listed", async ({
  amends,
  page,
}) => {
  const old = shared("project/fault-reply-old");
  await amends.write(old);
  await amends.tab("Compare");
  const second = page.getByRole("textbox", { name: "Second term" });
  await amends.write(shared("project/fault-reply-new"), second);
  const verdict = amends.region("Verdict");
  await expect(verdict).toContainText("reply.client.withdraw:insufficientFunds");
  await amends.write(old.replace("&gt;= 0", "&gt;= 100"), second);
  await verdict.getByText(/^Assumes: .*conditions and assigns that differ/).click();
  await expect(verdict).toContainText("Line 6 on the right: $balance >= 100");
});
