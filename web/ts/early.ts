// On a slow network the editor comes first, so that a visitor can paste while the page is still on its way.
import { EditorView } from "@codemirror/view";
import { Editor } from "./editor/editor";

/** A page that arrives within this time needs no editor before it. */
const PATIENCE_MS = 700;
const HINT = "Paste a BPEL process, or type a term. The results will follow.";

export class EarlyEditor {
  private readonly pane = Object.assign(document.createElement("div"), { className: "early editor pane" });
  private readonly timer: ReturnType<typeof setTimeout> | undefined;
  private editor: Editor | undefined;
  private text = "";

  constructor() {
    // Whoever follows a link, or sees an iframe, has come for its scene.
    const hasScene = location.hash.length > 1 || location.search !== "";
    if (!hasScene) this.timer = setTimeout(() => this.show(), PATIENCE_MS);
  }

  /** The page has arrived, and will start in a moment. */
  callOff(): void {
    clearTimeout(this.timer);
  }

  /** Pastes what was typed over the page's source, which makes it a draft. The text stays here until that works. */
  handOver(): void {
    if (!this.editor) return;
    const box = document.querySelector<HTMLElement>(".source .cm-editor");
    const source = box && EditorView.findFromDOM(box);
    if (!source) {
      // An observer is told before the next key or frame, so there are never two editors.
      const watch = new MutationObserver(() => {
        watch.disconnect();
        this.handOver();
      });
      watch.observe(document.body, { childList: true, subtree: true });
      return;
    }
    const hadFocus = this.pane.contains(document.activeElement);
    this.editor.destroy();
    this.pane.remove();
    // Whoever was about to paste into an empty editor must not paste into the middle of the example.
    if (hadFocus || this.text !== "") {
      source.dispatch({ selection: { anchor: 0, head: source.state.doc.length } });
    }
    if (this.text !== "") {
      source.dispatch(source.state.replaceSelection(this.text), { userEvent: "input.paste" });
    }
    if (hadFocus) source.focus();
  }

  private show(): void {
    document.body.append(this.pane);
    const onEdit = (text: string): void => {
      this.text = text;
    };
    this.editor = new Editor(this.pane, "Source", HINT, "", onEdit, () => undefined);
  }
}
