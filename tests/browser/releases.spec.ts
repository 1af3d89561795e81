// The site as a host serves it: updated under an open tab, slow, gone, or inside another site's frame.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import { Amends, expect, test } from "./support/amends";
import { serve } from "./support/site";

/** A copy of the site, which can be replaced by a release with another title and other examples. */
async function updatable() {
  const folder = test.info().outputPath("site");
  cpSync("dist", folder, { recursive: true });
  const read = (file: string) => readFileSync(`${folder}/${file}`, "utf8");
  const change = (file: string, from: string, to: string) =>
    writeFileSync(`${folder}/${file}`, read(file).replaceAll(from, to));
  const update = () => {
    const release = /\?release=(\w+)/.exec(read("index.html"))?.[1] ?? "none";
    for (const file of ["index.html", "sw.js"]) change(file, release, "newer");
    change("index.html", "<title>Amends", "<title>Newer Amends");
    change("lessons/index.json", '"title": "', '"title": "Newer ');
  };
  return { ...(await serve(folder)), update };
}

const stores = (page: Page) => page.evaluate(() => caches.keys());

test("with no service worker, an open tab takes nothing of a new release, and says to reload", async ({
  amends,
  page,
}) => {
  const site = await updatable();
  await amends.visit(site.url);
  site.update();
  await amends.button("Lessons").click();
  await expect(page.getByText("Amends has been updated")).toBeAttached();
  await expect(page.getByText("Newer")).toHaveCount(0);
  site.close();
});

test.describe("with the service worker", () => {
  test.use({ serviceWorkers: "allow" });

  async function stored(amends: Amends) {
    const site = await updatable();
    await amends.visit(site.url);
    await amends.page.waitForFunction(() => navigator.serviceWorker.controller);
    return site;
  }

  test("an open tab keeps its release, a new visit gets the new one, and both work offline", async ({
    amends,
    page,
    context,
  }) => {
    const site = await stored(amends);
    site.update();
    const later = new Amends(await context.newPage());
    await later.visit(site.url);
    await expect(later.page).toHaveTitle(/Newer/);
    await expect.poll(() => stores(page)).toHaveLength(2);
    await page.evaluate(async () => {
      const registration = await navigator.serviceWorker.ready;
      while (registration.installing || registration.waiting)
        await new Promise((resolve) => setTimeout(resolve, 100));
    });

    site.close();
    await amends.button("Lessons").click();
    await expect(page.getByRole("dialog").getByRole("listitem").first()).toBeVisible();
    await expect(page.getByText("Newer")).toHaveCount(0);
    await later.visit(site.url);
    await expect(later.page).toHaveTitle(/Newer/);
    await expect(later.region("webπ∞")).toContainText("agrees");
    await later.button("Lessons").click();
    await expect(later.page.getByRole("dialog")).toContainText("Newer");
  });

  for (const isUpdated of [false, true]) {
    test(`a network that stalls after ${isUpdated ? "a newer" : "the same"} page leaves the stored release`, async ({
      amends,
      page,
    }) => {
      const site = await stored(amends);
      if (isUpdated) site.update();
      site.host.stalls = true;
      await amends.visit(site.url);
      await expect(amends.region("cCSP")).toContainText("agrees");
      await expect(page).not.toHaveTitle(/Newer/);
      site.close();
    });
  }
});

test.describe("in a sandboxed iframe", () => {
  async function framed(amends: Amends, sandbox: string, allowsAnyOrigin: boolean) {
    await amends.write("shown ; SKIP");
    const fragment = new URL(await amends.share()).hash;
    const site = await serve("dist");
    site.host.allowsAnyOrigin = allowsAnyOrigin;
    site.host.notes = `<iframe sandbox="${sandbox}" src="./?embed${fragment}" width="1200" height="600"></iframe>`;
    await amends.page.goto(`${site.url}notes.html`);
    return { frame: amends.page.frameLocator("iframe"), close: site.close };
  }

  for (const [sandbox, allowsAnyOrigin] of [
    ["allow-scripts allow-same-origin", false],
    ["allow-scripts", true],
  ] as const) {
    test(`it works with ${sandbox}`, async ({ amends }) => {
      const { frame, close } = await framed(amends, sandbox, allowsAnyOrigin);
      await frame.getByRole("tab", { name: "Step" }).click();
      await expect(frame.getByRole("list", { name: "Next steps" })).toContainText("shown");
      close();
    });
  }

  test("it says what to do where the host lets it fetch nothing", async ({ amends }) => {
    const { frame, close } = await framed(amends, "allow-scripts", false);
    await expect(frame.getByRole("status")).toContainText("allow-same-origin");
    close();
  });
});
