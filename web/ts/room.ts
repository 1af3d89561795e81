// The room that elements have: measuring it, giving one the whole window, and keeping a menu on the screen.

/** Undoes what the function that returned it began. */
type Stop = () => void;

/** How much larger than usual the page's type is. */
export function typeScale(): number {
  return Number.parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
}

/** The height that the element may grow to, or else the height that it has. */
export function tallest(element: HTMLElement): number {
  const limit = getComputedStyle(element).maxHeight;
  return limit.endsWith("px") ? Number.parseFloat(limit) : element.offsetHeight;
}

export function watchSize(element: HTMLElement, tell: (size: Int32Array) => void): Stop {
  const measure = (): void => {
    const scale = typeScale();
    if (element.offsetWidth > 0) tell(Int32Array.of(element.offsetWidth / scale, tallest(element) / scale));
  };
  const observer = new ResizeObserver(measure);
  observer.observe(element);
  // The ruler grows with the type.
  observer.observe(document.getElementById("ruler") ?? element);
  return () => observer.disconnect();
}

let leaveFilled: (() => void) | undefined;

/** Hides all but the pane around the element. `tell` hears when Escape, or another pane, ends that. */
export function watchFilling(element: Element, tell: (isOn: boolean) => void): Stop {
  leaveFilled?.();
  const pane = element.closest(".fillable");
  const around: Element[] = [];
  for (let at = pane?.parentElement; at && at.id !== "app"; at = at.parentElement) around.push(at);
  const mark = (isOn: boolean): void => {
    pane?.toggleAttribute("data-filled", isOn);
    for (const outer of around) outer.toggleAttribute("data-around-filled", isOn);
  };

  const listening = new AbortController();
  const stop = (): void => {
    if (listening.signal.aborted) return;
    listening.abort();
    leaveFilled = undefined;
    mark(false);
  };
  const leave = (): void => {
    stop();
    tell(false);
  };
  const onKey = (event: KeyboardEvent): void => {
    if (event.key === "Escape" && !event.defaultPrevented) leave();
  };
  document.addEventListener("keydown", onKey, { signal: listening.signal });
  leaveFilled = leave;
  mark(true);
  return stop;
}

const EDGE = 8;

/** Puts a menu's list by its button, wholly inside the window, and keeps it there as it grows. */
export function watchPlacement(list: HTMLElement): Stop {
  const place = (): void => {
    const button = list.previousElementSibling?.getBoundingClientRect();
    if (!button) return;
    const { clientWidth, clientHeight } = document.documentElement;
    const [above, below] = [button.top - 2 * EDGE, clientHeight - button.bottom - 2 * EDGE];
    const opensUp = below < Math.min(list.scrollHeight, clientHeight / 3) && above > below;
    list.style.maxHeight = `${opensUp ? above : below}px`;

    const { width, height, left, top } = list.getBoundingClientRect();
    const isOnTheRight = button.left > clientWidth / 2;
    const wished = isOnTheRight ? button.right - width : button.left;
    const x = Math.max(EDGE, Math.min(wished, clientWidth - width - EDGE));
    const y = opensUp ? button.top - height - EDGE / 2 : button.bottom + EDGE / 2;
    // In some browsers a pane is the origin of what is fixed inside it, so the list moves from where it is.
    list.style.left = `${(Number.parseFloat(list.style.left) || 0) + x - left}px`;
    list.style.top = `${(Number.parseFloat(list.style.top) || 0) + y - top}px`;
  };
  place();
  const observer = new ResizeObserver(() => requestAnimationFrame(place));
  observer.observe(list);
  observer.observe(document.body);
  return () => observer.disconnect();
}

/** Moves the focus to the first match that can be seen. */
export function focusOn(selector: string): void {
  const matches = [...document.querySelectorAll<HTMLElement>(selector)];
  matches.find((match) => match.offsetParent)?.focus();
}

export function hasSelection(): boolean {
  return getSelection()?.isCollapsed === false;
}
