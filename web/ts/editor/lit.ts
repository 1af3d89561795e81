// The stretches of text that linked highlighting lights up.
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

export interface Stretch {
  from: number;
  to: number;
}

export const setLit = StateEffect.define<Stretch[]>();

const mark = Decoration.mark({ class: "lit" });

export const lighting = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(lit, change) {
    const stretches = change.effects.find((effect) => effect.is(setLit))?.value as Stretch[] | undefined;
    if (!stretches) return change.docChanged ? Decoration.none : lit;
    const ranges = stretches.filter(({ from, to }) => from < to).map(({ from, to }) => mark.range(from, to));
    return Decoration.set(ranges, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});
