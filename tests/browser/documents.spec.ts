// Nothing that a user made is lost. The reducer's own tests have the fine points; these tie it to a real browser.
import { type Amends, expect, test } from "./support/amends";

const trace = ({ page }: Amends) => page.getByRole("list", { name: "Trace so far" });
const drafts = ({ page }: Amends) => page.getByRole("list", { name: "Drafts" }).getByRole("listitem");
const showDrafts = (amends: Amends) => amends.choose("File", /^Your drafts/);

function open({ page }: Amends, name: string, content: string | Buffer): Promise<void> {
  const file = { name, mimeType: "application/octet-stream", buffer: Buffer.from(content) };
  return page.locator("input[type=file]").first().setInputFiles(file);
}

test("a link that is stepped leaves the address bar, and a reload and Back show each scene as it stood", async ({
  amends,
  page,
}) => {
  await amends.write("first ; second");
  await amends.tab("Step");
  const link = await amends.share();
  await amends.write("mine ; SKIP");
  await page.goto(link);
  await amends.nextSteps.filter({ hasText: "first" }).click();
  await expect(page).not.toHaveURL(/#/);
  await page.reload();
  await expect(trace(amends)).toContainText("first");
  await page.goBack();
  await expect(amends.source).toHaveText("mine ; SKIP");
  await page.goForward();
  await expect(trace(amends)).toContainText("first");
});

test("a run outlasts typing, and comes back when an edit is undone", async ({ amends, page }) => {
  await amends.write("stop [] start ; go");
  await amends.tab("Step");
  await amends.nextSteps.filter({ hasText: "start" }).click();
  await amends.nextSteps.filter({ hasText: "go" }).click();
  await expect(trace(amends)).toContainText("go");
  await amends.source.press("ControlOrMeta+End");
  await page.keyboard.type("ne");
  await expect(page.getByRole("alert").filter({ hasText: "cut short" }).first()).toBeVisible();
  await expect(trace(amends)).toContainText("start");
  await amends.source.press("ControlOrMeta+z");
  await expect(trace(amends)).toContainText(/start.*go/);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("undo does not lead from a draft into the document before it", async ({ amends }) => {
  await amends.write("Mine = a ; b");
  await open(amends, "other.ccsp", "Other = c");
  await expect(amends.source).toHaveText("Other = c");
  await showDrafts(amends);
  await amends.button(/^Mine /).click();
  await amends.source.press("ControlOrMeta+z");
  await amends.source.press("ControlOrMeta+End");
  await amends.source.press("c");
  await expect(amends.source).toHaveText("Mine = a ; bc");
});

test("pasting a like text begins a new draft, and a double click deletes one, which can be undone", async ({
  amends,
}) => {
  for (const name of ["A", "B", "C", "D"])
    await amends.write(`<process xmlns="urn:much:the:same"\n name='${name}'/>`);
  await showDrafts(amends);
  await expect(drafts(amends)).toHaveText([/^D /, /^C /, /^B /, /^A /]);
  await amends.button("Delete C").dblclick();
  await expect(drafts(amends)).toHaveText([/^D /, /^B /, /^A /]);
  await amends.expectAccessible();
  await amends.button("Undo").click();
  await expect(drafts(amends)).toHaveCount(4);
});

test("with storage full, each draft gets a warning and stays in the list", async ({ amends, page }) => {
  await page.evaluate(() => {
    for (let size = 1 << 22; size >= 1; size >>= 1) {
      try {
        localStorage.setItem(`ballast ${size}`, "x".repeat(size));
      } catch {
        // A smaller piece may still fit.
      }
    }
  });
  for (const name of ["First", "Second"]) {
    await amends.write(`${name} = a`);
    await amends.button("Dismiss", page.getByRole("alert").filter({ hasText: "no room" })).click();
  }
  await showDrafts(amends);
  await expect(drafts(amends)).toHaveText([/^Second.*not saved/, /^First.*not saved/]);
});

test("a Latin-1 file is saved as UTF-8 and says so, and a picture is not opened", async ({
  amends,
  page,
}) => {
  const process = (encoding: string) => `<?xml version="1.0" encoding="${encoding}"?><empty name="Hôtel"/>`;
  await open(amends, "old.bpel", Buffer.from(process("ISO-8859-1"), "latin1"));
  await expect(amends.source).toContainText("Hôtel");
  await open(amends, "picture.png", Buffer.from("\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "latin1"));
  await expect(page.getByRole("alert")).toContainText("it is not text");
  expect(await amends.download(() => amends.choose("File", /^Save( the source)?$/))).toBe(process("UTF-8"));
});

test("a file that is dropped on the second editor becomes the second term", async ({ amends, page }) => {
  await amends.write("left ; SKIP");
  await amends.tab("Compare");
  const second = page.getByRole("textbox", { name: "Second term" });
  await second.evaluate((box) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(["right ; SKIP"], "right.ccsp"));
    box.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  });
  await expect(second).toHaveText("right ; SKIP");
  await expect(amends.source).toHaveText("left ; SKIP");
});

test("a problem's tooltip sets its code as code, and has the hint", async ({ amends, page }) => {
  await amends.write("<scope>\n<sequence>\n</scope>");
  await page.locator(".cm-lintRange-error").first().hover();
  const tooltip = page.locator(".cm-tooltip-lint");
  await expect(tooltip).toContainText(/expected <\/sequence>.*Hint: the <sequence> on line 2/);
  await expect(tooltip.locator("code").first()).toHaveText("</sequence>");
});

test("a lockstep run that no side can take any more says so, and goes on from where it fits", async ({
  amends,
  page,
}) => {
  const source =
    "<sequence><invoke partnerLink='p' operation='a'/><invoke partnerLink='p' operation='c'/></sequence>";
  const scene = { source, tab: "step", lockstep: ["invoke.p.a", "invoke.p.b"] };
  await open(amends, "old.json", JSON.stringify({ amends: 1, scene }));
  await expect(page.getByRole("alert")).toContainText("does not fit");
  await amends.button("Go on from where it fits").click();
  await expect(amends.nextSteps).toHaveText(["invoke.p.c"]);
});
