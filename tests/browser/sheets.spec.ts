// A course from end to end: a sheet is written, shared, answered, handed in and marked.
import { readFileSync } from "node:fs";
import type { Locator } from "@playwright/test";
import { type Amends, expect, test } from "./support/amends";

const SHEET = readFileSync("static/sheets/first.md", "utf8");
const REFUNDED = "[ book / cancel ; pay / refund ; THROWW ]";

const file = (name: string, text: string) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

function exercise(amends: Amends, number: number): Locator {
  return amends
    .region("Sheet")
    .getByRole("group", { name: "Exercise" })
    .nth(number - 1);
}

/** Opens the sheet as a file, and gives the link that the students get. */
async function publish(amends: Amends, text: string, purpose: "Practice" | "Homework"): Promise<string> {
  await amends.page.locator(".source input[type=file]").first().setInputFiles(file("sheet.md", text));
  await amends.button(purpose).click();
  await amends.button("Open it and copy its link").click();
  await expect(amends.page).toHaveURL(/#/);
  return amends.page.url();
}

test("a sheet has a preview, and says on which line an exercise is flawed", async ({ amends, page }) => {
  await amends.choose("Export", "Write a sheet…");
  await expect(amends.region("Preview").getByRole("listitem").first()).toContainText("Open the example");
  await expect(page.getByRole("dialog").getByRole("status")).toContainText("Every solution passes");
  await amends.expectAccessible();
  const flawed =
    "# Mine\nSee [this](https://example.org).\n```ccsp exercise\ntask: t\n=== source\na\n=== solution\na\n```";
  await amends.write(flawed, page.getByRole("textbox", { name: "Sheet" }));
  await expect(amends.region("Preview").getByRole("link")).toHaveAttribute("href", "https://example.org");
  await expect(page.getByRole("dialog").getByRole("status")).toContainText("Line 3: It is solved before");
  await page.reload();
  await amends.choose("Export", "Write a sheet…");
  await expect(amends.region("Preview")).toContainText("Mine");
});

test("a practice sheet checks answers, and keeps them when it is left or opened again", async ({
  amends,
}) => {
  const link = await publish(amends, SHEET, "Practice");
  await amends.visit(link);
  await amends.button("Start", exercise(amends, 1)).click();
  await amends.write("book ; pay ; refund ; cancel");
  await expect(exercise(amends, 1)).toContainText("must stay as it was given");
  await amends.write(REFUNDED);
  await expect(amends.region("Sheet")).toContainText("1 of 2 solved");
  await amends.expectAccessible();

  await amends.button("Leave the sheet").click();
  await amends.button("Back to the sheet").click();
  await expect(exercise(amends, 1).getByRole("status")).toContainText("solved");

  await amends.visit();
  await amends.button("Lessons").click();
  await amends.button("Undoing a booking").click();
  await amends.button("Continue", exercise(amends, 1)).click();
  await expect(amends.source).toHaveText(REFUNDED);
});

test("a homework is handed in as one file, and the teacher opens a wrong answer at its counterexample", async ({
  amends,
  page,
}) => {
  await amends.visit(await publish(amends, SHEET, "Homework"));
  await amends.button("Start", exercise(amends, 1)).click();
  await amends.write(REFUNDED);
  await expect(exercise(amends, 1).getByRole("status")).toContainText("once you hand it in");
  await expect(page.getByText("A solution")).toHaveCount(0);
  await amends.button("Start", exercise(amends, 2)).click();
  await amends.write("(hotel ; flight) [] (flight ; hotel) [] car");
  await page.getByLabel("Your name").fill("=Ada");
  const handedIn = await amends.download(() => amends.button("Hand in").click());

  const files = [file("a.answers.json", handedIn), file("cut.answers.json", handedIn.slice(0, 30))];
  await page.locator(".source input[type=file]").first().setInputFiles(files);
  await expect(amends.button("=Ada, exercise 1: right")).toBeVisible();
  await expect(page.getByRole("row", { name: /^cut/ })).toContainText("was not read");
  expect(await amends.download(() => amends.button("Save as CSV").click())).toContain("'=Ada,1,0,1,");
  await amends.expectAccessible();
  await amends.button("=Ada, exercise 2: wrong").click();
  await expect(page.getByRole("list", { name: "Trace so far" })).toContainText("car");
  await amends.button("Back to the marks").click();
  await expect(page.getByRole("table", { name: "Marks" })).toContainText("=Ada");
});

test("a folder with a folder for each student is marked", async ({ amends, page }) => {
  await amends.choose("Export", "Mark answers…");
  await page.getByLabel("Choose a folder…").setInputFiles("tests/cases/sheet/answers");
  await expect(page.getByRole("dialog")).toContainText("Add the sheet too");
  await page.getByLabel("Choose files…").setInputFiles(file("sheet.md", SHEET));
  await expect(page.getByRole("table", { name: "Marks" }).locator("tbody .mark")).toHaveText([..."✓✓✗✗✓–"]);
});

test("a sheet is presented scene by scene", async ({ amends, page }) => {
  const slide = (title: string, steps: string) =>
    `\`\`\`ccsp example\ntitle: ${title}\ntab: step\nsteps: ${steps}\n=== source\nbook ; pay\n\`\`\`\n`;
  await publish(amends, `# Talk\n${slide("Before", "[]")}${slide("After", "[0]")}`, "Practice");
  await amends.button("Slides").click();
  const scenes = page.getByRole("navigation", { name: "Scenes" });
  await expect(scenes).toContainText("Before");
  // The key takes the run's steps first, and then turns the scene.
  await expect(amends.nextSteps).toContainText(["book"]);
  await page.keyboard.press("PageDown");
  await expect(amends.nextSteps).toContainText(["pay"]);
  await expect(scenes).toContainText("Before");
  await expect(async () => {
    await page.keyboard.press("PageDown");
    await expect(scenes).toContainText(/After.*2 \/ 2/, { timeout: 1500 });
  }).toPass();
  await expect(amends.nextSteps).toContainText(["pay"]);
  await amends.button("Previous scene").click();
  await expect(amends.nextSteps).toContainText(["book"]);
});

for (const [name, width, height, query, isLarge] of [
  ["on a projector", 1024, 768, "", true],
  ["in an iframe", 700, 520, "?embed", false],
  ["on a phone", 390, 844, "", false],
] as const) {
  test(`${name}, the task, its verdict, the editor and the next steps are all in sight`, async ({
    amends,
    page,
  }) => {
    const link = await publish(amends, SHEET, "Practice");
    await amends.button("Display").click();
    await page.getByRole("checkbox", { name: /Large type/ }).setChecked(isLarge);
    await page.setViewportSize({ width, height });
    await amends.visit(link.replace("#", `${query}#`));
    await amends.button("Start", exercise(amends, 1)).click();
    await amends.write(REFUNDED);
    await expect(exercise(amends, 1).getByText("Take the payment")).toBeInViewport();
    await expect(exercise(amends, 1).getByRole("status").getByText("solved")).toBeInViewport({ ratio: 1 });
    // A trial click fails if anything lies over the text.
    await exercise(amends, 1).getByText("Take the payment").click({ trial: true });
    await expect(amends.source).toBeInViewport();
    await expect(amends.nextSteps.first()).toBeInViewport();
  });
}
