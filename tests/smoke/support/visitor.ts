// A user's verbs over WebDriver. Elements are found by their role and accessible name.
import { expect } from "@playwright/test";
import type { Driver } from "./drivers";

const SELECTORS = {
  button: "button, summary",
  tab: "[role=tab]",
  textbox: "[role=textbox]",
  region: "section, [role=region]",
  list: "ul, ol, [role=list]",
  img: "[role=img]",
  dialog: "dialog",
};
type Role = keyof typeof SELECTORS;

/** WebDriver's codes for keys. */
const CONTROL = "\uE009";

/** Runs in the page. A name that ends in … stands for any that starts so. */
function find(selector: string, wanted: string): Element | undefined {
  const nameOf = (element: Element) => {
    const label = document.getElementById(element.getAttribute("aria-labelledby") ?? "") ?? element;
    const isHidden = (node: Node) => node instanceof Element && node.matches("[aria-hidden=true]");
    const text = [...label.childNodes].map((node) => (isHidden(node) ? "" : node.textContent)).join("");
    return (element.getAttribute("aria-label") ?? text).trim();
  };
  const fits = (name: string) =>
    wanted.endsWith("…") ? name.startsWith(wanted.slice(0, -1)) : name === wanted;
  return [...document.querySelectorAll(selector)].find(
    (it) => it.getClientRects().length > 0 && fits(nameOf(it)),
  );
}

export class Visitor {
  constructor(readonly driver: Driver) {}

  run<T>(script: string, ...args: unknown[]): Promise<T> {
    return this.driver.send("ExecuteScript", { script, args }) as Promise<T>;
  }

  /** Runs a script in which `it` is the element, or gives null if there is none. */
  on<T>(role: Role, name: string, script: string, ...args: unknown[]): Promise<T | null> {
    const found = `const it = (${find})(arguments[0], arguments[1]); if (!it) return null;`;
    return this.run(`${found} ${script}`, SELECTORS[role], name, ...args);
  }

  /** Loads the page afresh, as a visitor who follows a link does. */
  async visit(url: string): Promise<void> {
    await this.driver.send("Navigate", { url: "about:blank" });
    await this.driver.send("Navigate", { url });
    await this.sees("textbox", "Source", "");
  }

  async sees(role: Role, name: string, text: string): Promise<void> {
    const shown = async () => (await this.on<string>(role, name, "return '|' + it.textContent")) ?? "";
    await expect.poll(shown, `${role} ${name}`).toMatch(new RegExp(`^\\|.*${text}`, "s"));
  }

  /** Clicks with the pointer, on the element or on the first match inside it. */
  async click(role: Role, name: string, inside?: string): Promise<void> {
    const script = `const target = arguments[2] ? it.querySelector(arguments[2]) : it;
      if (!target || target.closest("[aria-disabled=true]")) return null;
      target.scrollIntoView({ block: "nearest" });
      const { x, y, width, height } = target.getBoundingClientRect();
      return { x: Math.round(x + width / 2), y: Math.round(y + Math.min(height / 2, 12)) };`;
    const place = () => this.on<{ x: number; y: number }>(role, name, script, inside ?? null);
    await expect.poll(place, `${role} ${name}`).not.toBeNull();
    const actions = [
      { type: "pointerMove", ...(await place()) },
      { type: "pointerDown", button: 0 },
      { type: "pointerUp", button: 0 },
    ];
    await this.driver.send("PerformActions", { actions: [{ type: "pointer", id: "mouse", actions }] });
  }

  type(text: string): Promise<unknown> {
    return this.keys([...text].flatMap((key) => [down(key), up(key)]));
  }

  withControl(key: string): Promise<unknown> {
    return this.keys([down(CONTROL), down(key), up(key), up(CONTROL)]);
  }

  /** Replaces the source, as a paste does. */
  async paste(text: string): Promise<void> {
    await this.click("textbox", "Source");
    await this.withControl("a");
    const script = `const event = new Event("paste", { bubbles: true, cancelable: true });
      const text = arguments[2];
      it.dispatchEvent(Object.defineProperty(event, "clipboardData", { value: { getData: () => text } }));`;
    await this.on("textbox", "Source", script, text);
  }

  private keys(actions: object[]): Promise<unknown> {
    return this.driver.send("PerformActions", { actions: [{ type: "key", id: "keyboard", actions }] });
  }
}

const down = (value: string) => ({ type: "keyDown", value });
const up = (value: string) => ({ type: "keyUp", value });
