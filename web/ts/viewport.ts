// Pan and zoom for a drawing. Its frame scrolls, so the keyboard, one finger and the wheel pan as they do anywhere.

const SMALLEST = 0.02;
const LARGEST = 4;
/** Until the user zooms, a drawing is fitted only as far as its text stays readable. A tall one rather scrolls. */
const READABLE = { forWidth: 0.7, forHeight: 0.9, most: 1.15 };
/** A press that moves further than this many pixels is a drag, and no click. */
const SLACK = 4;
const SCROLL_BAR = 12;
const KEYS: Record<string, number> = { "+": 1.25, "=": 1.25, "-": 0.8 };

export class Viewport {
  private scale = 1;
  private mode: "readable" | "fitted" | "chosen" = "readable";
  private focus: DOMPoint | undefined;
  private readonly listening = new AbortController();
  private readonly resizes = new ResizeObserver(() => requestAnimationFrame(() => this.refresh()));

  constructor(
    private readonly frame: HTMLElement,
    private readonly svg: SVGSVGElement,
  ) {
    this.resizes.observe(frame);
    this.listenToKeys();
    this.listenToMouse();
    this.listenToFingers();
  }

  /** Takes note of a new drawing, and keeps this point of it in view. */
  show(x: number, y: number): void {
    this.focus = new DOMPoint(x, y);
    this.refresh();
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

  private refresh(): void {
    const { width, height } = this.svg.viewBox.baseVal;
    const tallest = Number.parseFloat(getComputedStyle(this.frame).maxHeight) || this.frame.offsetHeight;
    const across = (this.frame.offsetWidth - SCROLL_BAR) / width;
    const fitting = Math.min(across, (tallest - 2) / height);
    const type = Number.parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
    const readable = clamp(across, READABLE.forWidth * type, READABLE.forHeight * type);
    const least = this.mode === "fitted" ? SMALLEST : readable;
    this.resize(this.mode === "chosen" ? this.scale : clamp(fitting, least, READABLE.most * type));
    if (this.focus) this.reveal(this.inWindow(this.focus));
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
