import { readFileSync } from "node:fs";
import { expect, test } from "./support/amends";

const json = <T>(path: string): T => JSON.parse(readFileSync(`static/${path}`, "utf8"));

for (const folder of json<string[]>("examples/index.json")) {
  const group = json<{ title: string; examples: { title: string; file: string }[] }>(
    `examples/${folder}/index.json`,
  );

  test(`every example of "${group.title}" opens without an error`, async ({ amends, page }) => {
    for (const { title, file } of group.examples) {
      await amends.button("Examples").click();
      await amends.button(title, page.getByRole("group", { name: group.title, exact: true })).click();
      const start = readFileSync(`static/examples/${folder}/${file}`, "utf8")
        .split("\n")
        .slice(0, 3)
        .join("");
      await expect(amends.source, title).toContainText(start);
      await expect(amends.region("Problems"), title).toHaveText(/^(No problems|warning)/);
    }
  });
}

for (const [index, { title }] of json<{ title: string }[]>("lessons/index.json").entries()) {
  test(`each exercise of "${title}" starts unsolved, and its solution passes`, async ({ amends }) => {
    await amends.button("Lessons").click();
    await amends.button(new RegExp(`^${index + 1} `)).click();
    const exercises = amends.region("Lesson").getByRole("group", { name: "Exercise" });
    await expect(exercises.first()).toBeVisible();
    for (const exercise of await exercises.all()) {
      await amends.button("Start", exercise).click();
      await expect(exercise.getByRole("status")).toContainText(/not yet|your answer/i);
      await exercise.getByText("A solution", { exact: true }).click();
      const written = exercise.locator("details pre");
      if (await written.count()) await amends.write((await written.textContent()) ?? "");
      else await amends.button("Replay", exercise).click();
      await expect(exercise.getByRole("status").locator(".badge").first()).toContainText("solved");
    }
  });
}

test("a lesson shows a process from its first activity on", async ({ amends }) => {
  await amends.button("Lessons").click();
  await amends.button(/Making amends/).click();
  await expect(amends.source.getByText('"Hotel"', { exact: true })).toBeInViewport();
  await expect(amends.source.getByText('"Trip"')).not.toBeInViewport();
});

test("a teacher sets a repair as a link, and a wrong answer gets the trace that shows why", async ({
  amends,
  page,
}) => {
  await amends.write("[ book / cancel ; THROWW ]");
  await amends.choose("Export", "Set an exercise…");
  await page.getByLabel("Task").fill("Cancel the booking.");
  await expect(amends.button("Open it and copy its link")).toBeDisabled();
  await amends.write("[ book / SKIP ; THROWW ]", page.getByRole("textbox", { name: "Starting text" }));
  await amends.button("Open it and copy its link").click();
  await expect(page).toHaveURL(/#/);

  await amends.visit(page.url());
  const exercise = amends.region("Exercise");
  await expect(exercise).toContainText("Cancel the booking.");
  await expect(exercise.getByRole("list", { name: "Trace" })).toContainText(/book.*completed/);
  await amends.write("book ; cancel");
  await expect(exercise).toContainText("solved");
});

test("a teacher sets a state to reach, and a student steps to it", async ({ amends, page }) => {
  await amends.write("(left ; a) [] (right ; b)");
  await amends.tab("Step");
  await amends.nextSteps.filter({ hasText: "right" }).click();
  await amends.choose("Export", "Set an exercise…");
  await page.getByLabel("Task").fill("Get to where only `b` is left.");
  await amends.button("Open it and copy its link").click();
  await amends.nextSteps.filter({ hasText: "left" }).click();
  await expect(amends.region("Exercise")).toContainText("cannot be reached");
  await amends.button("Back").click();
  await amends.nextSteps.filter({ hasText: "right" }).click();
  await expect(amends.region("Exercise")).toContainText("solved");
});

test("a teacher's traces are filled in from the source", async ({ amends, page }) => {
  await amends.write("a || b");
  await amends.choose("Export", "Set an exercise…");
  await amends.button("Write a term with these traces").click();
  await expect(page.getByLabel("Traces, one on each line")).toHaveValue("a b completed\nb a completed\n");
  await page.getByLabel("Task").fill("Do without `||`.");
  await amends.button("Open it and copy its link").click();
  await expect(amends.region("Exercise").getByRole("list", { name: "Wanted trace" })).toHaveCount(2);
  await amends.write("(a ; b) [] (b ; a)");
  await expect(amends.region("Exercise")).toContainText("solved");
});

test("Help has a notation card for each language, and opens on the source's", async ({ amends, page }) => {
  await amends.write("a ; THROW");
  await amends.button("Help").click();
  await expect(page.getByRole("table", { name: "The notation of cCSP" })).toContainText("P / Q");
  const topics = await page.getByRole("group", { name: "Topic" }).getByRole("button").allTextContents();
  for (const language of topics.slice(1)) {
    await amends.button(language, page.getByRole("dialog")).click();
    await expect(
      page.getByRole("table", { name: `The notation of ${language}` }).locator("tr"),
    ).not.toHaveCount(0);
  }
});
