// Pan and zoom for a drawing. Its frame scrolls, so the keyboard, one finger and the wheel pan as they do anywhere.
import { tallest, typeScale } from "./room";

const SMALLEST = 0.02;
const LARGEST = 4;
/**
 * Until the user zooms, a drawing shrinks to fit only as far as its text can be read: to `least` of its own size.
 * One that would not fit even so scrolls, at `scrolling` of the page's type.
 */
const READABLE = { least: 0.68, scrolling: 0.85, most: 1.2 };
/** A press that moves further than this many pixels is a drag, and no click. */
const SLACK = 4;
const KEYS: Record<string, number> = { "+": 1.25, "=": 1.25, "-": 0.8 };

export class Viewport {
  private scale = 1;
  private mode: "readable" | "fitted" | "chosen" = "readable";
  private focus: DOMPoint | undefined;
  private readonly listening = new AbortController();
  private readonly resizes = new ResizeObserver(() => requestAnimationFrame(() => this.refit()));

  constructor(
    private readonly frame: HTMLElement,
    private readonly svg: SVGSVGElement,
  ) {
    this.resizes.observe(frame);
    this.on("scroll", () => this.sayWhere());
    this.listenToKeys();
    this.listenToMouse();
    this.listenToFingers();
  }

  /** Brings this point of the drawing into view. */
  show(x: number, y: number): void {
    this.focus = new DOMPoint(x, y);
    this.refit();
  }

  /** Zooms around a point of the window, or else around the middle of the frame. */
  zoom(factor: number, x?: number, y?: number): void {
    const frame = this.frame.getBoundingClientRect();
    const fixed = { x: x ?? frame.left + frame.width / 2, y: y ?? frame.top + frame.height / 2 };
    const before = this.svg.getBoundingClientRect();
    const point = new DOMPoint((fixed.x - before.left) / this.scale, (fixed.y - before.top) / this.scale);
    this.mode = "chosen";
    this.resize(this.scale * factor);
    const moved = this.inWindow(point);
    this.frame.scrollBy(moved.x - fixed.x, moved.y - fixed.y);
  }

  fit(): void {
    this.mode = "fitted";
    this.refresh();
  }

  destroy(): void {
    this.listening.abort();
    this.resizes.disconnect();
  }

  /** Takes note of the drawing's size, and leaves the view where it is. */
  refresh(): void {
    const { width, height } = this.svg.viewBox.baseVal;
    const fitting = Math.min((this.frame.offsetWidth - 2) / width, (tallest(this.frame) - 2) / height);
    const type = typeScale();
    const canFit = this.mode === "fitted" || fitting >= READABLE.least;
    const suited = canFit ? Math.min(fitting, READABLE.most * type) : READABLE.scrolling * type;
    this.resize(this.mode === "chosen" ? this.scale : suited);
    this.sayWhere();
  }

  private refit(): void {
    this.refresh();
    if (this.focus) this.reveal(this.inWindow(this.focus));
  }

  /** Names the scopes around the middle of the view whose own titles have scrolled out of it. */
  private sayWhere(): void {
    const sign = this.frame.parentElement?.querySelector(".canvas-where");
    if (!sign) return;
    const view = this.frame.getBoundingClientRect();
    const [x, y] = [view.left + view.width / 2, view.top + view.height / 2];
    const isUnseen = (scope: Element): boolean => {
      const { left, top, right, bottom } = scope.getBoundingClientRect();
      const isAround = left < x && x < right && top < y && y < bottom;
      return isAround && (left < view.left - SLACK || top < view.top - SLACK);
    };
    const scopes = [...this.svg.querySelectorAll(".unit")].filter(isUnseen);
    sign.textContent = scopes.map((scope) => scope.querySelector("text")?.textContent).join(" › ");
  }

  private resize(scale: number): void {
    const { width, height } = this.svg.viewBox.baseVal;
    this.scale = clamp(scale || 1, SMALLEST, LARGEST);
    this.svg.setAttribute("width", String(width * this.scale));
    this.svg.setAttribute("height", String(height * this.scale));
  }

  private inWindow(point: DOMPoint): DOMPoint {
    const { left, top } = this.svg.getBoundingClientRect();
    return new DOMPoint(left + point.x * this.scale, top + point.y * this.scale);
  }

  private reveal({ x, y }: DOMPoint): void {
    const { left, top, width, height } = this.frame.getBoundingClientRect();
    const shift = (offset: number, size: number) =>
      offset < size / 8 || offset > size - size / 8 ? offset - size / 2 : 0;
    this.frame.scrollBy(shift(x - left, width), shift(y - top, height));
  }

  private on<K extends keyof HTMLElementEventMap>(kind: K, handle: (event: HTMLElementEventMap[K]) => void) {
    this.frame.addEventListener(kind, handle, { signal: this.listening.signal, passive: false });
  }

  private listenToKeys(): void {
    this.on("keydown", ({ key, ctrlKey, metaKey }) => {
      if (ctrlKey || metaKey) return;
      if (key === "0") this.fit();
      else if (KEYS[key]) this.zoom(KEYS[key]);
    });
  }

  private listenToMouse(): void {
    let travelled = 0;
    let last: PointerEvent | undefined;
    this.on("pointerdown", (event) => {
      travelled = 0;
      const onScrollBar = event.target === this.frame && event.offsetX >= this.frame.clientWidth;
      last = event.pointerType === "mouse" && !onScrollBar ? event : undefined;
    });
    this.on("pointermove", (event) => {
      if (!last || event.buttons !== 1) return;
      const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
      last = event;
      travelled += Math.hypot(right, down);
      // Once the frame has captured the pointer, the click goes to it and not to a part of the drawing.
      if (travelled > SLACK) this.frame.setPointerCapture(event.pointerId);
      this.frame.scrollBy(-right, -down);
    });
    this.on("pointerup", () => {
      last = undefined;
    });
    // A pinch on a touchpad arrives as the wheel with Ctrl.
    this.on("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.exp(clamp(-event.deltaY, -25, 25) / 100), event.clientX, event.clientY);
    });
  }

  private listenToFingers(): void {
    let spread = 0;
    const pinch = (event: TouchEvent) => {
      const [one, other] = [event.touches[0], event.touches[1]];
      if (!one || !other) return;
      const now = Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
      if (event.type === "touchmove" && spread > 0) {
        if (event.cancelable) event.preventDefault();
        this.zoom(now / spread, (one.clientX + other.clientX) / 2, (one.clientY + other.clientY) / 2);
      }
      spread = now;
    };
    this.on("touchstart", pinch);
    this.on("touchmove", pinch);
  }
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}
