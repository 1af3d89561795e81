// Browser services that are shorter and plainer here than through web-sys.
import { fetchFile } from "./release";

/** Undoes what the function that returned it began. */
type Stop = () => void;

export async function copy(text: string): Promise<void> {
  await navigator.clipboard.writeText(text);
}

export function download(name: string, type: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function moment(time: number): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

export async function fetchText(path: string): Promise<string> {
  return (await fetchFile(path)).text();
}

/** Tells whether the element is in or near the visible part of the pane that scrolls it. */
export function watchNearness(element: Element, tell: (near: boolean) => void): Stop {
  const root = element.closest(".scrolls");
  const observer = new IntersectionObserver((seen) => tell(seen.at(-1)?.isIntersecting ?? false), {
    root,
    rootMargin: "300px",
  });
  observer.observe(element);
  return () => observer.disconnect();
}

/** Tells how many characters of code fit across the element. */
export function watchColumns(element: Element, tell: (columns: number) => void): Stop {
  const ruler = document.getElementById("ruler");
  if (!ruler) return () => undefined;
  const observer = new ResizeObserver(() => {
    if (element.clientWidth > 0) tell(Math.floor(element.clientWidth / ruler.getBoundingClientRect().width));
  });
  observer.observe(element);
  observer.observe(ruler);
  return () => observer.disconnect();
}

/** Scrolls the pane, and never the page, until the first match is in view. */
export function reveal(pane: Element, selector: string): void {
  const line = pane.querySelector(selector);
  const block = line?.parentElement;
  if (!line || !block) return;
  // A block that is far from the view is not laid out, and Chromium may then place its lines at 0.
  block.style.setProperty("content-visibility", "visible");
  const target = line.getBoundingClientRect();
  const frame = pane.getBoundingClientRect();
  block.style.removeProperty("content-visibility");
  if (target.top >= frame.top && target.top <= frame.bottom - 40) return;
  pane.scrollTop += target.top - frame.top - frame.height / 4;
}

/** Scrolls the element's pane, and never the page, until the element is at its top. */
export function raise(element: Element): void {
  const pane = element.closest(".scrolls");
  if (pane) pane.scrollTop += element.getBoundingClientRect().top - pane.getBoundingClientRect().top - 8;
}

/** Moves the focus among the container's matches as the key asks, and says whether the key was one for that. */
export function rove(container: Element, selector: string, key: string): boolean {
  const items = [...container.querySelectorAll<HTMLElement>(selector)];
  const at = items.indexOf(document.activeElement as HTMLElement);
  const moves: Record<string, number> = {
    ArrowRight: at + 1,
    ArrowDown: at + 1,
    ArrowLeft: Math.max(at, 0) - 1,
    ArrowUp: Math.max(at, 0) - 1,
    Home: 0,
    End: -1,
  };
  const to = moves[key];
  if (to !== undefined) items.at(to % items.length)?.focus();
  return to !== undefined;
}
