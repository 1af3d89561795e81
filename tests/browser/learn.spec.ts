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
        .join("")
        // The namespaces are folded.
        .replace(/\s+(targetNamespace|xmlns).*/, "");
      await expect(amends.source, title).toContainText(start);
      await expect(amends.region("Problems"), title).toHaveText(
        /^(This text was read as .*?)?(No problems|warning)/,
      );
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
      await amends.button(/^(Start|Restart)$/, exercise).click();
      await expect(exercise.getByRole("status")).toContainText(/not yet|your answer/i);
      await exercise.getByText("A solution", { exact: true }).click();
      const solution = exercise.locator("details", { hasText: "A solution" });
      const [written] = await solution.locator("pre").allTextContents();
      const formula = exercise.getByLabel("Your formula");
      if (!written) await amends.button("Replay", solution).click();
      else if (await formula.count()) await formula.fill(written.trim());
      else await amends.write(written);
      await expect(exercise.getByRole("status").locator(".badge").first()).toContainText("solved");
    }
  });
}

test("a lesson shows a process's activities, and not its declarations", async ({ amends }) => {
  await amends.button("Lessons").click();
  await amends.button(/Making amends/).click();
  await expect(amends.source.getByText('"Hotel"', { exact: true })).toBeInViewport();
  await expect(amends.source).not.toContainText("partnerLinkType");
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

test("lessons remember their answers and marks, and the list shows them", async ({ amends, page }) => {
  await amends.button("Lessons").click();
  await amends.button(/A first message/).click();
  const exercise = amends.region("Lesson").getByRole("group", { name: "Exercise" }).last();
  await amends.button("Start", exercise).click();
  const answer = (await exercise.locator("details pre").last().textContent()) ?? "";
  await amends.write(`${answer}-- mine`);
  await expect(exercise.getByRole("status")).toContainText("solved");
  await amends.choose("Examples", "Hello, world");
  await page.reload();
  await amends.button("Continue", exercise).click();
  await expect(amends.source).toContainText("-- mine");
  await amends.button("Lessons").click();
  await expect(amends.button(/A first message/)).toContainText(/1 of \d solved/);
});

test("the form survives a click outside, reopens with its model, and refuses a solved exercise", async ({
  amends,
  page,
}) => {
  const model = page.getByRole("textbox", { name: "Model answer" });
  const start = page.getByRole("textbox", { name: "Starting text" });
  await amends.write("a ; b");
  await amends.choose("Export", "Set an exercise…");
  await page.getByLabel("Task").fill("Do both.");
  await amends.write("a ; b ; SKIP", start);
  await expect(page.getByRole("dialog").getByRole("status")).toContainText("solved before");
  await expect(amends.button("Open it and copy its link")).toBeDisabled();
  await amends.write("b ; a", start);
  await amends.expectAccessible();
  await page.mouse.click(3, 3);
  await amends.choose("Export", "Set an exercise…");
  await amends.button("Open it and copy its link").click();
  await amends.button("Edit").click();
  await expect(model).toHaveText("a ; b");
  await expect(start).toHaveText("b ; a");
});

test("an exercise is shared unsolved, can be restarted, and is not lost by leaving it", async ({
  amends,
  page,
}) => {
  await amends.write("a ; b");
  await amends.choose("Export", "Set an exercise…");
  await page.getByLabel("Task").fill("Do both.");
  await amends.write("b ; a", page.getByRole("textbox", { name: "Starting text" }));
  await amends.button("Open it and copy its link").click();
  await amends.write("a ; b -- tried");
  await expect(amends.region("Exercise")).toContainText("solved");
  await amends.visit(await amends.share());
  await expect(amends.source).toHaveText("b ; a");

  await amends.button("Bring back my answer").click();
  await amends.button("Leave the exercise").click();
  await amends.button("Back to the exercise").click();
  await expect(amends.source).toHaveText("a ; b -- tried");
  await amends.button("Restart", amends.region("Exercise")).click();
  await expect(amends.source).toHaveText("b ; a");
});

test("a teacher asks for a formula, and a student finds one", async ({ amends, page }) => {
  await amends.write("a ; (b [] c)");
  await amends.choose("Export", "Set an exercise…");
  await amends.button("Tell two terms apart").click();
  await page.getByLabel("Task").fill("Tell them apart.");
  await amends.write("(a ; b) [] (a ; c)", page.getByRole("textbox", { name: "The second term" }));
  await page.getByLabel("Model answer").fill("<a>(<b>tt and <c>tt)");
  await amends.button("Open it and copy its link").click();
  await page.getByLabel("Your formula").fill("<a>tt");
  await expect(amends.region("Exercise")).toContainText("holds of both");
  await page.getByLabel("Your formula").fill("[a]<b>tt");
  await expect(amends.region("Exercise")).toContainText("solved");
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
