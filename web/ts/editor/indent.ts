// Long lines wrap, and go on under their own indentation, so nesting stays visible in a narrow pane.
// Deep indentation is drawn narrower than it is, so that the line keeps most of its width.
import { countColumn, type Range } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin, type ViewUpdate } from "@codemirror/view";

/** Indentation is drawn as it is up to this many columns. Deeper, it draws ever nearer to twice that. */
const FAITHFUL = 8;
const LONGEST = 400;

function drawnWidth(columns: number): number {
  return columns <= FAITHFUL ? columns : 2 * FAITHFUL - FAITHFUL * Math.sqrt(FAITHFUL / columns);
}

/** A break right after the indentation would leave an empty row, so this takes in the first letter too. */
const unbroken = Decoration.mark({ class: "indentation" });
const narrowed = Decoration.mark({ class: "narrowed" });

function indents({ state, viewportLineBlocks }: EditorView): DecorationSet {
  const marks: Range<Decoration>[] = [];
  for (const { from } of viewportLineBlocks) {
    const [start, blanks = ""] = /^([ \t]*)[!-~]?/.exec(state.sliceDoc(from, from + LONGEST)) ?? [""];
    const columns = countColumn(blanks, state.tabSize);
    const width = drawnWidth(columns);
    const narrowing = width / Math.max(columns, 1) - 1;
    const style = `--indent: ${width.toFixed(2)}ch; --narrowing: ${narrowing.toFixed(3)}ch`;
    marks.push(Decoration.line({ attributes: { style } }).range(from));
    if (blanks) marks.push(unbroken.range(from, from + start.length));
    if (columns > FAITHFUL) marks.push(narrowed.range(from, from + blanks.length));
  }
  return Decoration.set(marks, true);
}

const plugin = ViewPlugin.define(
  (view) => ({
    decorations: indents(view),
    update(update: ViewUpdate) {
      if (update.docChanged || update.viewportChanged) this.decorations = indents(update.view);
    },
  }),
  { decorations: (value) => value.decorations },
);

export const hangingIndent = [EditorView.lineWrapping, plugin];
