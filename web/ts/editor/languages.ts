// Highlighting, completion and snippets. They are driven by the notation cards, which Help shows too.
import { type Completion, type CompletionContext, snippetCompletion } from "@codemirror/autocomplete";
import { xml, xmlLanguage } from "@codemirror/lang-xml";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import bpel from "../../../static/notation/bpel.json";
import bpel0 from "../../../static/notation/bpel0.json";
import ccs from "../../../static/notation/ccs.json";
import ccsp from "../../../static/notation/ccsp.json";
import protocolInterface from "../../../static/notation/interface.json";
import pi from "../../../static/notation/pi.json";
import timedpi from "../../../static/notation/timedpi.json";
import timedwebpi from "../../../static/notation/timedwebpi.json";
import webpi from "../../../static/notation/webpi.json";

interface Card {
  keywords: string[];
  /** What starts a comment besides `--`, the usual mark first. */
  comments?: string[];
  /** A form is a snippet: `#{name}` is a place to fill in. */
  forms: { name: string; form: string; meaning: string }[];
}

const CALCULI: Record<string, Card> = {
  webpi,
  ccsp,
  bpel0,
  interface: protocolInterface,
  timedwebpi,
  timedpi,
  ccs,
  pi,
};
const WORD = /(?!ν)[\p{L}_][\p{L}\p{N}_']*/u;
const STARTING_WORD = new RegExp(`^${WORD.source}`, "u");
/** How far around the cursor names are gathered for completion. */
const REACH = 50_000;

// The classes are those of printed terms, so a thing has one colour everywhere.
const colours = syntaxHighlighting(
  HighlightStyle.define([
    { tag: [tags.keyword, tags.tagName], class: "t-keyword" },
    { tag: [tags.operator, tags.angleBracket, tags.attributeName], class: "t-operator" },
    { tag: [tags.comment, tags.processingInstruction], class: "t-comment" },
    { tag: tags.typeName, class: "t-defined" },
    { tag: [tags.string, tags.attributeValue, tags.number], class: "t-event" },
  ]),
);

function snippets(card: Card, label: (name: string) => string): Completion[] {
  return card.forms.map(({ name, form, meaning }) =>
    snippetCompletion(form, { label: label(name), info: meaning }),
  );
}

function around({ state, pos }: CompletionContext): string {
  return state.sliceDoc(Math.max(0, pos - REACH), pos + REACH);
}

function calculus(card: Card): Extension {
  const keywords = new Set(card.keywords);
  const forms = snippets(card, (name) => name).map((form) => ({ ...form, detail: "…", boost: -1 }));
  const marks = [...(card.comments ?? []), "--"];
  // A `#` in a name starts no comment.
  const comment = `(${marks.map((mark) => (mark === "#" ? "(?<!\\w)#" : mark.replace("*", "\\*"))).join("|")}).*`;
  const startingComment = new RegExp(`^${comment}`);
  const autocomplete = (context: CompletionContext) => {
    const typed = context.matchBefore(WORD);
    // Names in a calculus are short, and Enter after one should start a line, not accept a suggestion.
    if (!context.explicit && (!typed || typed.text.length < 3 || keywords.has(typed.text))) return null;
    if (context.matchBefore(new RegExp(comment))) return null;
    const words = around(context).replace(new RegExp(comment, "g"), "").match(new RegExp(WORD, "gu")) ?? [];
    if (!context.explicit && words.filter((word) => word === typed?.text).length > 1) return null;
    const names = [...new Set([...words, ...keywords])].filter((word) => word !== typed?.text);
    const plain = names.filter((name) => !forms.some(({ label }) => label === name));
    return { from: typed?.from ?? context.pos, options: [...forms, ...plain.map((label) => ({ label }))] };
  };
  return StreamLanguage.define({
    token(stream) {
      if (stream.eatSpace()) return null;
      const isInName = stream.peek() === "#" && /\w/.test(stream.string.charAt(stream.pos - 1));
      if (!isInName && stream.match(startingComment)) return "comment";
      if (stream.match(/^"(\\.|[^"\\])*"?/)) return "string";
      if (stream.match(/^\d+/)) return "number";
      if (stream.match(STARTING_WORD)) {
        if (keywords.has(stream.current())) return "keyword";
        return /^\p{Lu}/u.test(stream.current()) ? "typeName" : null;
      }
      return /[(),.]/.test(stream.next() ?? "") ? null : "operator";
    },
    languageData: { autocomplete, commentTokens: { line: marks[0] } },
  });
}

/** For an attribute that refers to a declaration, the element that declares its values. */
const DECLARED_BY: Record<string, string> = {
  partnerLink: "partnerLink",
  variable: "variable",
  inputVariable: "variable",
  outputVariable: "variable",
  linkName: "link",
  target: "scope",
};

function bpelSupport(): Extension {
  const forms = snippets(bpel, (name) => `<${name}`);
  const autocomplete = (context: CompletionContext) => {
    const [value = "", attribute = ""] =
      /(\w+)="[^"]*$/.exec(context.matchBefore(/\s\w+="[^"]*/)?.text ?? "") ?? [];
    const element = DECLARED_BY[attribute];
    if (element) {
      const declarations = around(context).matchAll(
        new RegExp(`[<:]${element}\\s[^>]*?\\bname="([^"]+)"`, "g"),
      );
      const options = [...declarations].map(([, label = ""]) => ({ label }));
      return { from: context.pos - value.length + attribute.length + 2, options };
    }
    const typed = context.matchBefore(/<\w*/);
    if (!typed && !context.explicit) return null;
    return { from: typed?.from ?? context.pos, options: forms, validFor: /^<\w*$/ };
  };
  // Tags are not closed while typing: the snippets do that, and typed or pasted text stays as it is.
  return [xml({ autoCloseTags: false }), xmlLanguage.data.of({ autocomplete })];
}

export function support(language: string): Extension {
  const card = CALCULI[language];
  if (card) return [calculus(card), colours];
  return language === "bpel" ? [bpelSupport(), colours] : [];
}
