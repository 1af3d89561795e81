// Long lines wrap, and go on under their own indentation, so nesting stays visible in a narrow pane.
import { countColumn, RangeSetBuilder } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin, type ViewUpdate } from "@codemirror/view";

const DEEPEST = 24;
/** A break right after the indentation would leave an empty row. */
const unbroken = Decoration.mark({ class: "indentation" });

function indents({ state, viewportLineBlocks }: EditorView): DecorationSet {
  const lines = new RangeSetBuilder<Decoration>();
  for (const { from } of viewportLineBlocks) {
    const blanks = /^[ \t]*/.exec(state.sliceDoc(from, from + DEEPEST))?.[0] ?? "";
    const style = `--hang: ${Math.min(countColumn(blanks, state.tabSize), DEEPEST) + 2}ch`;
    lines.add(from, from, Decoration.line({ attributes: { style } }));
    if (blanks) lines.add(from, from + blanks.length, unbroken);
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
