// The stretches of text that linked highlighting lights up.
import { type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

export interface Stretch {
  from: number;
  to: number;
}

export const setLit = StateEffect.define<Stretch[]>();

const mark = Decoration.mark({ class: "lit" });

/** A mark for each line of the stretch, without its indentation. */
function marks(doc: Text, { from, to }: Stretch): Range<Decoration>[] {
  const ranges = [];
  for (let at = from; at < to; ) {
    const line = doc.lineAt(at);
    const [start, end] = [Math.max(at, line.to - line.text.trimStart().length), Math.min(to, line.to)];
    if (start < end) ranges.push(mark.range(start, end));
    at = line.to + 1;
  }
  return ranges;
}

export const lighting = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(lit, change) {
    const stretches = change.effects.find((effect) => effect.is(setLit))?.value as Stretch[] | undefined;
    if (!stretches) return change.docChanged ? Decoration.none : lit;
    const ranges = stretches.flatMap((stretch) => marks(change.newDoc, stretch));
    return Decoration.set(ranges, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});
