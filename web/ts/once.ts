// A double click on a button that is marked `data-once`, or lies in an element that is, counts as one click.
// Such a button makes way for another, which the second click would hit.

export function countDoubleClicksOnce(): void {
  let wasMarked = false;
  const onClick = (event: MouseEvent) => {
    // Someone who keeps clicking means it, so only the second click is dropped.
    if (event.detail === 2 && wasMarked) {
      event.preventDefault();
      event.stopImmediatePropagation();
      return;
    }
    wasMarked = event.target instanceof Element && event.target.closest("[data-once]") !== null;
  };
  window.addEventListener("click", onClick, { capture: true });
}
