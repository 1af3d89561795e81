import { readdirSync, readFileSync } from "node:fs";
import { Amends, bpelCase, expect, test } from "./support/amends";
import { saga } from "./support/models";

test("a link restores the source, the options, the tab and the steps", async ({ amends, page }) => {
  await amends.write(bpelCase("default-compensation-descends"));
  await page.getByRole("checkbox", { name: "Partners may fail" }).check();
  await amends.choose("Display", "Maths");
  await page.keyboard.press("Escape");
  await amends.more("BPEL0", "Step");
  await amends.nextEvents(2);
  const trace = page.getByRole("list", { name: "Trace so far" });
  await amends.settled();
  const [run, link] = [await trace.textContent(), await amends.share()];
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(link);

  await page.evaluate(() => localStorage.clear());
  await amends.visit(link);
  await expect(trace).toHaveText(run ?? "");
  await expect(page.getByRole("checkbox", { name: "Partners may fail" })).toBeChecked();
  expect(await amends.share()).toBe(link);
  await amends.button("Display").click();
  for (const name of ["BPEL0", "Maths"])
    await expect(amends.button(name)).toHaveAttribute("aria-pressed", "true");
});

test("a link stays in the address bar until the scene changes, and never costs a draft", async ({
  amends,
  page,
}) => {
  await amends.write("theirs ; SKIP");
  const link = await amends.share();
  await page.evaluate(() => localStorage.clear());
  await amends.visit();
  await amends.write("mine ; SKIP");
  await page.reload();
  await expect(amends.source).toHaveText("mine ; SKIP");

  await page.goto(link);
  await expect(amends.source).toHaveText("theirs ; SKIP");
  expect(page.url()).toBe(link);
  await amends.tab("Step");
  await expect(page).not.toHaveURL(/#/);
  await amends.visit();
  await expect(amends.source).toHaveText("mine ; SKIP");

  await amends.visit(link);
  await amends.write("theirs ; edited");
  await expect(page).not.toHaveURL(/#/);
  await page.reload();
  await expect(amends.source).toHaveText("theirs ; edited");
  await amends.choose("File", "Your drafts…");
  await expect(amends.button(/^mine ; SKIP/)).toBeVisible();
});

test("a link that is cut off or damaged says so, and restores what it can", async ({ amends, page }) => {
  await amends.write(bpelCase("travel-agency"));
  const link = await amends.share();
  await page.evaluate(() => localStorage.clear());
  await amends.visit(link.slice(0, -150));
  await expect(page.getByRole("alert")).toContainText("cut off or damaged");
  await expect(amends.source).toContainText('name="BookTravel"');
  await amends.visit("./#1.!!!!");
  await expect(page.getByRole("alert")).toContainText("damaged");
  await expect(amends.region("cCSP")).toContainText("agrees");
});

test("steps that no longer fit are cut short, with a warning", async ({ amends, page }) => {
  const scene = { amends: 1, scene: { source: "a ; b ; c", tab: "step", steps: [0, 7, 0] } };
  const file = { name: "old.json", mimeType: "application/json", buffer: Buffer.from(JSON.stringify(scene)) };
  await page.locator("input[type=file]").setInputFiles(file);
  await expect(amends.source).toHaveText("a ; b ; c");
  await expect(page.getByRole("alert")).toContainText("cut short by 2 steps");
  await expect(page.getByRole("list", { name: "Trace so far" })).toHaveText("a");
});

test("a link too long for mail gets a warning, and the scene is saved and opened as a file", async ({
  amends,
  page,
}) => {
  await amends.write(saga(300));
  await amends.share();
  const file = await amends.download(() => amends.button("Save as a file", page.getByRole("alert")).click());
  await amends.write("a");
  const buffer = Buffer.from(file);
  await page
    .locator("input[type=file]")
    .setInputFiles({ name: "s.amends.json", mimeType: "text/plain", buffer });
  await expect(amends.region("cCSP")).toContainText("undo299");
});

test("markup in a link stays text, and the page has no inline script", async ({ amends, page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  await amends.write(`"${markup}" ; SKIP`);
  await page.getByRole("combobox", { name: "Language", exact: true }).selectOption("cCSP");
  await amends.visit(await amends.share());
  await expect(amends.region("Traces")).toContainText(markup);
  await amends.tab("Step");
  await expect(amends.nextSteps).toContainText([markup]);
  await expect(page.locator("img[src=x], script:not([src])")).toHaveCount(0);
  const policy = page.locator("meta[http-equiv=Content-Security-Policy]");
  await expect(policy).toHaveAttribute("content", /script-src 'self' 'wasm-unsafe-eval';/);
});

test("the iframe's view is compact, and leaves the visitor's drafts alone", async ({ amends, page }) => {
  await amends.write("shown ; SKIP");
  await amends.choose("Export", "Copy an iframe for course notes");
  await expect(page.getByText("is on the clipboard")).toBeVisible();
  const iframe = await page.evaluate(() => navigator.clipboard.readText());
  expect(iframe).toContain('allow="clipboard-write"');
  await page.evaluate(() => localStorage.clear());
  await page.route("**/notes.html", (route) => route.fulfill({ contentType: "text/html", body: iframe }));
  await page.goto("notes.html");
  const frame = page.frameLocator("iframe");
  await expect(frame.getByRole("link", { name: "Open the full page" })).toBeVisible();
  await expect(frame.getByRole("button", { name: "Examples" })).toHaveCount(0);
  await frame.getByRole("textbox", { name: "Source" }).fill("changed ; SKIP");
  await expect(frame.getByRole("region", { name: "Traces" })).toContainText("changed");
  expect(await page.evaluate(() => Object.keys(localStorage).join())).not.toContain("draft");
});

test("a narrow iframe gives its room to the scene, and shows the source on request", async ({
  amends,
  page,
}) => {
  await amends.write("shown ; SKIP");
  await amends.tab("Step");
  const link = await amends.share();
  await page.setViewportSize({ width: 700, height: 520 });
  await page.goto(link.replace("#", "?embed#"));
  await expect(amends.nextSteps).toBeInViewport();
  await expect(amends.source).toBeHidden();
  await page.getByRole("checkbox", { name: "Show the source" }).check();
  await expect(amends.source).toHaveText("shown ; SKIP");
});

test("two tabs that start from one draft do not overwrite each other", async ({ amends, page, context }) => {
  await amends.write("common ; SKIP");
  const other = new Amends(await context.newPage());
  await other.visit();
  await other.write("common ; second");
  await expect(other.region("Traces")).toContainText("second");
  await amends.write("common ; first");
  await Promise.all([page.reload(), other.page.reload()]);
  await expect(amends.source).toHaveText("common ; first");
  await expect(other.source).toHaveText("common ; second");
});

// The command's tests open these too. Here they show that WebAssembly lists the steps in the same order.
test("every link of a released format opens whole, with its run", async ({ amends, page }) => {
  for (const file of readdirSync("tests/links").filter((name) => name.endsWith(".json"))) {
    const { link, scene, events } = JSON.parse(readFileSync(`tests/links/${file}`, "utf8"));
    await amends.visit(link.replace(/^[^#]*/, "./"));
    await expect(amends.source, file).toContainText(scene.source.split("\n")[0]);
    await amends.settled();
    // One link holds a lockstep event that its process never had, and the page says so.
    const isForeign = (event: string) => !scene.source.includes(`operation="${event.split(".").at(-1)}"`);
    await expect(page.getByRole("alert"), file).toHaveCount(scene.lockstep?.some(isForeign) ? 1 : 0);
    if (scene.tab !== "step" || events.length === 0) continue;
    const trace = page.getByRole("list", { name: "Trace so far" }).getByRole("listitem");
    await expect(trace.filter({ hasNotText: /^τ/ }), file).toContainText(events);
  }
});

test("Share claims only the places that the browser let the link into", async ({ amends, page }) => {
  await page.evaluate(() => {
    History.prototype.replaceState = () => {
      throw new DOMException("refused", "SecurityError");
    };
  });
  await amends.button("Share").click();
  await expect(page.getByText("The link is on the clipboard.")).toBeVisible();
  await page.evaluate(() => {
    navigator.clipboard.writeText = () => Promise.reject(new DOMException("refused", "NotAllowedError"));
  });
  await amends.button("Share").click();
  await expect(page.getByRole("alert")).toContainText("kept the link from both");
});
