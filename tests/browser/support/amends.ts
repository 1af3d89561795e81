// What every browser test starts from: the built site, open, with a user's verbs.
import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect, type Locator, type Page } from "@playwright/test";
import { serve } from "./site";

export { expect };

/** A process of tests/cases/bpel. */
export function bpelCase(name: string): string {
  return readFileSync(`tests/cases/bpel/${name}.bpel`, "utf8");
}

export class Amends {
  readonly source: Locator;
  readonly nextSteps: Locator;

  constructor(readonly page: Page) {
    this.source = page.getByRole("textbox", { name: "Source", exact: true });
    this.nextSteps = page.getByRole("list", { name: "Next steps" }).getByRole("button");
  }

  /** Loads the page afresh, as a visitor who follows a link does. */
  async visit(address = "./"): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(address);
    // On a slow machine the early editor comes first.
    await expect(this.page.locator(".app")).toBeAttached();
    await expect(this.source).toBeVisible();
  }

  region(name: string): Locator {
    return this.page.getByRole("region", { name, exact: true });
  }

  button(name: string | RegExp, within: Locator | Page = this.page): Locator {
    return within.getByRole("button", { name, exact: true });
  }

  /** Replaces the text of the source, or of another editor, as a paste does. */
  async write(text: string, editor = this.source): Promise<void> {
    await editor.press("ControlOrMeta+a");
    await editor.evaluate((box, pasted) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", pasted);
      box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }, text);
  }

  async tab(name: string): Promise<void> {
    await this.page.getByRole("tab", { name }).click();
  }

  async choose(menu: string, item: string | RegExp): Promise<void> {
    await this.button(menu).click();
    await this.button(item, this.page.getByRole("group", { name: menu, exact: true })).click();
  }

  /** Picks an item of the menu of an encoding's column. */
  async more(column: string, item: string): Promise<void> {
    await this.button("More", this.region(column)).click();
    await this.button(item, this.page.getByRole("group", { name: "More", exact: true })).click();
  }

  /** Presses Next event so many times, each time on a page that has come to rest. */
  async nextEvents(count: number): Promise<void> {
    const trace = this.page.getByRole("list", { name: "Trace so far" });
    for (let pressed = 0; pressed < count; pressed++) {
      await this.settled();
      const before = await trace.textContent();
      await this.button("Next event").click();
      await expect(trace).not.toHaveText(before ?? "");
    }
    await this.settled();
  }

  async useLargeType(): Promise<void> {
    await this.button("Display").click();
    await this.page.getByRole("checkbox", { name: "Large type" }).check();
    await this.page.keyboard.press("Escape");
  }

  /** Presses Share, and gives the link. */
  async share(): Promise<string> {
    await this.button("Share").click();
    await expect(this.page.getByText("The link is in the address bar")).toBeVisible();
    return this.page.url();
  }

  /** The text of the file that an action saves. */
  async download(action: () => Promise<void>): Promise<string> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return readFileSync(await download.path(), "utf8");
  }

  /** Waits until nothing on the page is out of date. */
  async settled(): Promise<void> {
    await expect(this.page.locator(".stale, .spinner, .badge:has-text('checking')")).toHaveCount(0);
  }

  async expectAccessible(): Promise<void> {
    await this.settled();
    const { violations } = await new AxeBuilder({ page: this.page }).analyze();
    expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
  }
}

export const test = base.extend<{ amends: Amends }, { site: string }>({
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const { url, close } = await serve("dist");
      await use(url);
      close();
    },
    { scope: "worker" },
  ],
  baseURL: ({ site }, use) => use(site),
  /** Any test fails if the page throws, breaks its content security policy, or asks another site for anything. */
  async amends({ page }, use) {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => {
      if (/Content Security Policy|panicked/.test(message.text())) faults.push(message.text());
    });
    page.on("request", (request) => {
      if (!/^(http:\/\/127\.0\.0\.1:|blob:|data:)/.test(request.url())) faults.push(request.url());
    });
    const amends = new Amends(page);
    await amends.visit();
    await use(amends);
    expect(faults).toEqual([]);
  },
});
