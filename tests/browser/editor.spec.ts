import { bpelCase, expect, test } from "./support/amends";
import { independent } from "./support/models";

test("the language is detected, highlighted and can be overridden", async ({ amends, page }) => {
  const language = page.getByRole("combobox", { name: "Language", exact: true });
  for (const [text, name, keyword] of [
    ["(new x) x<>", "webπ∞", "new"],
    ["a ; THROW", "cCSP", "THROW"],
    ["inv a ; throw", "BPEL0", "inv"],
    ["<empty/>", "BPEL", "empty"],
  ] as const) {
    await amends.write(text);
    await expect(language.locator("option:checked")).toHaveText(`${name} (detected)`);
    await expect(amends.source.locator(".t-keyword").first()).toHaveText(keyword);
  }
  await language.selectOption("cCSP");
  await expect(amends.region("Problems")).toContainText("Line 1, column 1");
});

test("typing is never lost to results that arrive meanwhile", async ({ amends, page }) => {
  const text = "[ book / cancel ; pay / refund ; THROWW ] ; done";
  await amends.write("a");
  await page.keyboard.press("Backspace");
  await page.keyboard.type(text);
  await expect(amends.source).toHaveText(text);
  await expect(amends.region("Traces")).toContainText(/book.*pay.*refund.*cancel.*done/);
});

test("the editor completes a snippet, whose fields are then filled in", async ({ amends, page }) => {
  await amends.write("x<> | ");
  await page.keyboard.type("transa");
  await page.getByRole("option", { name: /transaction/ }).click();
  await page.keyboard.type("0");
  await expect(amends.source).toHaveText("x<> | <| 0 ; Q |>x");
});

test("a file is opened in whatever encoding it has", async ({ amends, page }) => {
  const text = '<invoke partnerLink="hôtel" operation="réserver"/>\r\n';
  for (const buffer of [Buffer.from(`\ufeff${text}`, "utf16le"), Buffer.from(text, "latin1")]) {
    await amends.write("a");
    await page.locator("input[type=file]").setInputFiles({ name: "trip.bpel", mimeType: "text/xml", buffer });
    await expect(amends.region("cCSP")).toContainText("réserver");
  }
});

test("a dropped file is opened, and the text that it replaces is kept as a draft", async ({
  amends,
  page,
}) => {
  await amends.write("mine ; SKIP");
  const dataTransfer = await page.evaluateHandle((text) => {
    const data = new DataTransfer();
    data.items.add(new File([text], "dropped.bpel"));
    return data;
  }, bpelCase("default-compensation-descends"));
  await amends.source.dispatchEvent("drop", { dataTransfer });
  await expect(amends.region("cCSP")).toContainText("undoB");
  await amends.choose("File", "Your drafts…");
  await amends.button(/^mine ; SKIP/).click();
  await expect(amends.source).toHaveText("mine ; SKIP");
});

test("a long search shows progress, stops and continues, and never holds up an edit", async ({
  amends,
  page,
}) => {
  await amends.write(independent(24));
  const traces = amends.region("Traces");
  await amends.button("Stop", traces).click();
  await expect(traces).toContainText(/Stopped at [\d,]+ states/);
  await amends.button("Continue", traces).click();
  await amends.choose("Display", "Maths");
  await expect(page.getByRole("group", { name: "The term as it was read" })).toContainText("⟨⟩");
  await amends.write("a ; b");
  await expect(traces).toContainText("1 trace in all");
});

for (const [how, end] of [
  ["dies", () => void setTimeout(() => reportError(new Error("out of memory")))],
  ["falls silent", () => self.close()],
] as const) {
  test(`a worker that ${how} is reported and replaced, and the text is kept`, async ({ amends, page }) => {
    await amends.settled();
    await expect(amends.region("cCSP")).toContainText("agrees");
    await page.workers()[0]?.evaluate(end);
    await amends.write("kept ; SKIP");
    await expect(page.getByRole("alert").first()).toContainText("The worker stopped");
    await expect(amends.source).toHaveText("kept ; SKIP");
    await amends.write("again ; SKIP");
    await expect(amends.region("Traces")).toContainText("again");
  });
}

test("an edit can still be undone after a dialog has been open", async ({ amends }) => {
  await amends.write("a ; b");
  await amends.button("Help").click();
  await amends.button("Close").click();
  await amends.source.press("ControlOrMeta+z");
  await expect(amends.source).toContainText("<process");
});

test("declarations and a designer's banners are folded, in whatever order they stand", async ({ amends }) => {
  const rule = "/".repeat(60);
  await amends.write(`<!-- ${rule}\n Made by a designer ${"\n".repeat(60)}${rule} -->
<process name="Late" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
  <partnerLinks><!-- ${rule} --><partnerLink name="p" partnerLinkType="P" partnerRole="them"/></partnerLinks>
  <import namespace="urn:a-long-enough-name" location="late.wsdl" importType="wsdl"/>
  <!-- The user's own remark, which is long enough to be folded, stays. -->
  <invoke partnerLink="p" operation="ping"/>
</process>`);
  await expect(amends.region("cCSP")).toContainText("invoke.p.ping");
  await expect(amends.source).not.toContainText(/designer|partnerLinkType|late\.wsdl/);
  await expect(amends.source).toContainText("own remark");
});

test("typing that begins just after the page has arrived still replaces the example", async ({
  amends,
  page,
}) => {
  await page.route("**/amends-web_bg.wasm*", async (route) => {
    await amends.source.click();
    await route.continue();
  });
  await page.goto("about:blank");
  await page.goto("./", { waitUntil: "commit" });
  await expect(amends.region("cCSP")).toBeVisible();
  await page.keyboard.type("a ; b");
  await expect(amends.source).toHaveText("a ; b");
});
