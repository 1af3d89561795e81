// Long lines wrap, and go on under their own indentation, so nesting stays visible in a narrow pane.
// Deep indentation is drawn narrower than it is, so that the line keeps most of its width.
import { countColumn, RangeSetBuilder } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin, type ViewUpdate } from "@codemirror/view";

/** Indentation is drawn as it is up to this many columns. Deeper, it draws ever nearer to twice that. */
const FAITHFUL = 8;
const LONGEST = 400;

function drawnWidth(columns: number): number {
  return columns <= FAITHFUL ? columns : 2 * FAITHFUL - FAITHFUL * Math.sqrt(FAITHFUL / columns);
}

function indents({ state, viewportLineBlocks }: EditorView): DecorationSet {
  const lines = new RangeSetBuilder<Decoration>();
  for (const { from } of viewportLineBlocks) {
    const blanks = /^[ \t]*/.exec(state.sliceDoc(from, from + LONGEST))?.[0] ?? "";
    const columns = countColumn(blanks, state.tabSize);
    const style = `--indent: ${drawnWidth(columns).toFixed(2)}ch`;
    lines.add(from, from, Decoration.line({ attributes: { style } }));
    // A break right after the indentation would leave an empty row, so it is marked in any case.
    const kind = columns > FAITHFUL ? "indentation deep" : "indentation";
    if (blanks) lines.add(from, from + blanks.length, Decoration.mark({ class: kind }));
  }
  return lines.finish();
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
