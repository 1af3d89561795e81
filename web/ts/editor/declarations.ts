// The parts of a process that a reader skips: its namespaces and its declarations. They start folded.
import type { Stretch } from "./lit";

const DECLARATIONS =
  /<((?:\w+:)?(?:partnerLinks|partners|variables|correlationSets|messageExchanges|extensions))\s*>/g;
const ROOT = /<(?:\w+:)?process\s[^<>]*>/;
const NAMESPACES = /(?:\s+(?:xmlns(?::[\w.-]+)?|targetNamespace)\s*=\s*(?:"[^"]*"|'[^']*'))+/g;
const IMPORTS = /(?<=<(?:\w+:)?import)\s[^<>]*(?=\/>)/g;
/** A shorter stretch is read more quickly than it is unfolded. */
const SHORTEST = 40;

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

export function skippable(text: string): Stretch[] {
  if (!ROOT.test(text)) return [];
  const all = [...namespaces(text), ...imports(text), ...declarations(text)];
  return all.filter(({ from, to }) => to - from >= SHORTEST);
}
