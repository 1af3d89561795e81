// CodeMirror, as much of it as the page needs. Offsets count UTF-16 units.
import { acceptCompletion, autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, foldEffect, foldGutter, foldKeymap, indentOnInput } from "@codemirror/language";
import { type Diagnostic, diagnosticCount, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, Transaction } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { skippable } from "./declarations";
import { hangingIndent } from "./indent";
import { support } from "./languages";
import { lighting, type Stretch, setLit } from "./lit";

/** A pasted document of more lines is shown as an opened one is: from its top, with its declarations folded. */
const LONG_PASTE = 60;

/** The offset under the pointer, unless that is before or after the text of its line. */
function textUnder(pointer: MouseEvent, view: EditorView): number | undefined {
  const offset = view.posAtCoords(pointer);
  if (offset === null) return undefined;
  const line = view.state.doc.lineAt(offset);
  return offset >= line.to - line.text.trimStart().length && offset < line.to ? offset : undefined;
}

/** Whether the user typed or pasted over the whole text. Indenting it all, or commenting it out, is an edit. */
function overwrites(change: Transaction): boolean {
  const { selection, doc } = change.startState;
  const isAllSelected =
    !selection.main.empty && selection.main.to - selection.main.from >= doc.toString().trim().length;
  return isAllSelected && (change.isUserEvent("input.paste") || change.isUserEvent("input.type"));
}

type Problem = Diagnostic & { hint?: string };

/** As in the list of problems, backticks mark code. */
function prose(text: string): (Node | string)[] {
  const parts = text.split("`");
  if (parts.length % 2 === 0) return [text];
  const code = (textContent: string) => Object.assign(document.createElement("code"), { textContent });
  return parts.map((part, index) => (index % 2 ? code(part) : part));
}

function tooltip({ message, hint }: Problem): HTMLElement {
  const box = document.createElement("div");
  box.append(...prose(message));
  if (hint) box.appendChild(document.createElement("p")).append("Hint: ", ...prose(hint));
  return box;
}

export class Editor {
  private readonly view: EditorView;
  private readonly language = new Compartment();
  private readonly edits = new Compartment();
  private readonly listening = new AbortController();
  /** From a key until the pointer moves or the focus leaves. Nothing may scroll the cursor out of sight then. */
  private typing = false;

  /** `onPoint` gets the offset under the pointer or at a moved cursor, and nothing when the pointer leaves. */
  constructor(
    parent: HTMLElement,
    label: string,
    hint: string,
    text: string,
    onEdit: (text: string, overwrites: boolean) => void,
    onPoint: (offset?: number) => void,
  ) {
    const extensions = [
      lineNumbers(),
      foldGutter({ openText: "▾", closedText: "▸" }),
      highlightSpecialChars(),
      this.edits.of(history()),
      indentOnInput(),
      bracketMatching(),
      autocompletion({ icons: false }),
      placeholder(hint),
      hangingIndent,
      lighting,
      this.language.of([]),
      EditorState.tabSize.of(2),
      keymap.of([{ key: "Tab", run: acceptCompletion }]),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...foldKeymap]),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.updateListener.of(({ transactions, docChanged, state }) => {
        if (transactions.some((change) => change.annotation(Transaction.remote))) return;
        const isLongPaste = transactions.some(overwrites) && state.doc.lines > LONG_PASTE;
        if (isLongPaste) queueMicrotask(() => this.showBeginning());
        if (docChanged) onEdit(state.doc.toString(), transactions.some(overwrites));
        else if (transactions.some((change) => change.isUserEvent("select")))
          onPoint(state.selection.main.head);
      }),
      EditorView.domEventHandlers({
        mousemove: (event, view) => onPoint(textUnder(event, view)),
        mouseleave: () => onPoint(),
        // The page opens a dropped file itself, in whatever encoding it has.
        drop: (event) => Boolean(event.dataTransfer?.files.length),
      }),
    ];
    this.view = new EditorView({ parent, doc: text, extensions });
    this.foldDeclarations();
    for (const [target, event] of [
      [parent, "keydown"],
      [parent, "focusout"],
      [window, "pointermove"],
    ] as const) {
      const note = () => {
        this.typing = event === "keydown";
      };
      target.addEventListener(event, note, { signal: this.listening.signal });
    }
  }

  /** Replaces the text, in one step that the user can undo. */
  setText(text: string): void {
    const { doc } = this.view.state;
    if (doc.length === text.length && doc.toString() === text) return;
    this.view.dispatch({
      changes: { from: 0, to: doc.length, insert: text },
      selection: { anchor: 0 },
      effects: EditorView.scrollIntoView(0),
      annotations: [Transaction.remote.of(true), isolateHistory.of("full")],
    });
    this.foldDeclarations();
  }

  private showBeginning(): void {
    this.view.dispatch({ effects: EditorView.scrollIntoView(0), annotations: Transaction.remote.of(true) });
    this.foldDeclarations();
  }

  private foldDeclarations(): void {
    const effects = skippable(this.view.state.doc.toString()).map((stretch) => foldEffect.of(stretch));
    if (effects.length > 0) this.view.dispatch({ effects, annotations: Transaction.remote.of(true) });
  }

  /** Leaves nothing to undo. */
  forgetEdits(): void {
    this.view.dispatch({ effects: this.edits.reconfigure([]) });
    this.view.dispatch({ effects: this.edits.reconfigure(history()) });
  }

  setLanguage(name: string): void {
    this.view.dispatch({ effects: this.language.reconfigure(support(name)) });
  }

  setProblems(problems: Problem[]): void {
    // Even an empty update makes the editor measure itself again.
    if (problems.length + diagnosticCount(this.view.state) === 0) return;
    const shown = problems.map((problem) => ({
      ...this.clamped(problem),
      renderMessage: () => tooltip(problem),
    }));
    this.view.dispatch(setDiagnostics(this.view.state, shown));
  }

  light(stretches: Stretch[], reveal: boolean): void {
    if (stretches.length + this.view.state.field(lighting).size === 0) return;
    const lit = stretches.map(this.clamped);
    this.view.dispatch({ effects: setLit.of(lit) });
    if (!reveal || !lit[0] || this.typing) return;
    // Only the editor may move: on a phone the page would otherwise jump away from what is being pointed at.
    const pane = this.view.scrollDOM;
    const [top, bottom] = [this.view.lineBlockAt(lit[0].from).top, this.view.lineBlockAt(lit[0].to).bottom];
    const inView = top >= pane.scrollTop && Math.min(bottom, top + 200) <= pane.scrollTop + pane.clientHeight;
    if (!inView) pane.scrollTop = top - pane.clientHeight / 4;
  }

  /** Puts the cursor there, and the focus in the editor. */
  goTo(offset: number): void {
    const anchor = Math.min(offset, this.view.state.doc.length);
    this.view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: "center" }),
    });
    this.view.focus();
  }

  destroy(): void {
    this.listening.abort();
    this.view.destroy();
  }

  private readonly clamped = <T extends Stretch>(stretch: T): T => {
    const to = Math.min(stretch.to, this.view.state.doc.length);
    return { ...stretch, from: Math.min(stretch.from, to), to };
  };
}
