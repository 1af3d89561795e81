import { expect, test } from "./support/amends";
import { allFiles, FIRST_FILES, gzippedKilobytes } from "./support/weight";

test("the editor takes typing after 0.7 MB, while the rest is still on its way", async ({ amends, page }) => {
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route(
    ({ pathname }) => !pathname.endsWith("/") && !FIRST_FILES.some((file) => pathname.endsWith(file)),
    (route) => released.then(() => route.continue()),
  );
  await page.goto("about:blank");
  await page.goto("./", { waitUntil: "domcontentloaded" });
  await amends.source.pressSequentially("typed ; early");
  release();
  await expect(amends.region("Traces")).toContainText("1 trace in all");
  await page.keyboard.type(" ; late");
  await expect(amends.source).toHaveText("typed ; early ; late");
  expect(gzippedKilobytes(FIRST_FILES)).toBeLessThanOrEqual(700);
});

test("the whole site weighs at most 2.5 MB with gzip", () => {
  expect(gzippedKilobytes(allFiles())).toBeLessThanOrEqual(2500);
});
