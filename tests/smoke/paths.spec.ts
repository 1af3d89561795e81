// The main paths, in the browsers that a class has beside Chromium.
import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { serve } from "../browser/support/site";
import { firefox, webkit } from "./support/drivers";
import { Visitor } from "./support/visitor";

const PROCESS = readFileSync("tests/cases/bpel/compensation-reverses-a-sequence.bpel", "utf8");

async function walk(user: Visitor, site: string): Promise<void> {
  const hasRun = () => user.sees("list", "Trace so far", "receive.p.start");
  await user.driver.send("SetWindowRect", { width: 1400, height: 950 });
  await user.visit(site);

  await test.step("paste, and see the verdicts", async () => {
    await user.paste(PROCESS);
    await user.sees("textbox", "Source", 'operation="start"');
    for (const calculus of ["webπ∞", "cCSP", "BPEL0"]) await user.sees("region", calculus, "agrees");
  });
  await test.step("look at the graph", async () => {
    await user.click("tab", "Graph");
    await user.sees("img", "Graph", "start");
    expect(await user.on("img", "Graph", "return it.getBoundingClientRect().height")).toBeGreaterThan(100);
  });
  await test.step("step, and reload", async () => {
    await user.click("tab", "Step");
    await user.click("list", "Next steps", "button");
    await user.sees("list", "Trace so far", "τ");
    await user.click("button", "Next event");
    await hasRun();
    await user.driver.send("Refresh");
    await hasRun();
  });
  const link = await test.step("share", async () => {
    await user.click("button", "Share");
    await expect.poll(() => user.run("return document.body.textContent")).toContain("and on the clipboard");
    return user.run<string>("return location.href");
  });
  await test.step("type over it, and go back", async () => {
    await user.click("textbox", "Source");
    await user.withControl("a");
    await user.type("book ; pay");
    await user.sees("list", "Next steps", "book");
    expect(await user.run("return location.hash")).toBe("");
    await user.driver.send("Back");
    await hasRun();
  });
  await test.step("find the draft on a later visit", async () => {
    await user.visit(link);
    await hasRun();
    await user.click("button", "File");
    await user.click("button", "Your drafts…");
    await user.click("button", "book ; pay…");
    await user.sees("textbox", "Source", "book ; pay");
  });
  await test.step("paste the link from the clipboard", async () => {
    await user.click("textbox", "Source");
    await user.withControl("v");
    await user.sees("textbox", "Source", link.slice(0, link.indexOf("#") + 20));
  });
  await test.step("survive the deepest term that is allowed", async () => {
    await user.paste(`${"(".repeat(240)}deep${")".repeat(240)}`);
    await user.sees("list", "Next steps", "deep");
  });
}

for (const start of [firefox, webkit]) {
  test(`the main paths work in ${start.name}`, async () => {
    const site = await serve("dist");
    const driver = await start(test.info().outputPath("home"));
    try {
      await walk(new Visitor(driver), site.url);
    } finally {
      await driver.quit();
      site.close();
    }
  });
}
