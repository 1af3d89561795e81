// The parts of a process that a reader skips: namespaces, declarations and designers' banners. They start folded.
import type { Stretch } from "./lit";

const DECLARATIONS =
  /<((?:\w+:)?(?:partnerLinks|partners|variables|correlationSets|messageExchanges|extensions|annotation))\s*>/g;
const ROOT = /<(?:\w+:)?process\s[^<>]*>/;
const NAMESPACES = /(?:\s+(?:xmlns(?::[\w.-]+)?|targetNamespace)\s*=\s*(?:"[^"]*"|'[^']*'))+/g;
const IMPORTS = /(?<=<(?:\w+:)?import)\s[^<>]*(?=\/>)/g;
/** A shorter stretch is read more quickly than it is unfolded. */
const SHORTEST = 40;
/** A comment with a rule of this kind across it was written by a tool, as a heading. */
const BANNER = /[/*=#]{40}/;

function namespaces(text: string): Stretch[] {
  const root = ROOT.exec(text);
  if (!root) return [];
  return [...root[0].matchAll(NAMESPACES)].map((run) => {
    const from = root.index + run.index;
    // One blank stays, to part the dots from what stands before them.
    return { from: from + Number(run[0].startsWith(" ")), to: from + run[0].length };
  });
}

function declarations(text: string): Stretch[] {
  const stretches = [];
  let end = 0;
  for (const opening of text.matchAll(DECLARATIONS)) {
    if (opening.index < end) continue;
    const from = opening.index + opening[0].length;
    end = text.indexOf(`</${opening[1]}`, from);
    if (end < 0) break;
    stretches.push({ from, to: end });
  }
  return stretches;
}

function imports(text: string): Stretch[] {
  return [...text.matchAll(IMPORTS)].map(({ index, 0: found }) => ({
    from: index,
    to: index + found.length,
  }));
}

function banners(text: string): Stretch[] {
  const stretches = [];
  let start = text.indexOf("<!--");
  while (start >= 0) {
    const from = start + "<!--".length;
    const to = text.indexOf("-->", from);
    if (to < 0) break;
    if (BANNER.test(text.slice(from, to))) stretches.push({ from, to });
    start = text.indexOf("<!--", to);
  }
  return stretches;
}

/** In the order of the text, and none inside another. CodeMirror throws on any other list. */
export function skippable(text: string): Stretch[] {
  if (!ROOT.test(text)) return [];
  const all = [...namespaces(text), ...imports(text), ...declarations(text), ...banners(text)];
  all.sort((one, other) => one.from - other.from);
  const apart: Stretch[] = [];
  for (const stretch of all.filter(({ from, to }) => to - from >= SHORTEST)) {
    if (stretch.from >= (apart.at(-1)?.to ?? 0)) apart.push(stretch);
  }
  return apart;
}
