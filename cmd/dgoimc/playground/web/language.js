// The .lam language, as far as the editor needs it: colours, λs and completion. It only
// guesses at tokens. What a text means, and what is wrong with it, is for the engine to say.

import { HighlightStyle, StreamLanguage, syntaxHighlighting, syntaxTree } from "@codemirror/language";
import { Decoration, EditorView, WidgetType } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { withLambdas } from "./dom.js";

const NAME = /(?:(?![λ𝛌𝜆𝝀𝝺𝞴])[\p{L}\p{M}\p{N}_'?])+/u;
const LAMBDA = /^[\\λ𝛌𝜆𝝀𝝺𝞴]/u;
const WHOLE_NAME = new RegExp(`^${NAME.source}`, "u");
const NAME_BEFORE = new RegExp(`${NAME.source}$`, "u");
// These two look ahead only so far, or a long line would take quadratic time.
const PARAMETERS = /^[\p{L}\p{M}\p{N}_'?\s-]{0,200}:?=(?![=>])/u; // and then the sign of a definition
const BINDERS = /^[\p{L}\p{M}\p{N}_'?\s]{0,200}(?:\.|->|=>|→)/u; // and then a dot

/** @type {Record<string, string>} */
const COMMENT_ENDS = { "/*": "*/", "{-": "-}", "(*": "*)" };

/**
 * @typedef {object} Context
 * @property {string} opener of the block comment that the text is in
 * @property {number} depth of that comment, or 0
 * @property {number} binders how many of the next names are bound by a λ or are parameters
 */

/** @type {import("@codemirror/language").StreamParser<Context>} */
const parser = {
  startState: () => ({ opener: "", depth: 0, binders: 0 }),
  languageData: { commentTokens: { line: "--" } },
  tokenTable: { lambda: tags.controlKeyword, defined: tags.definition(tags.name), binder: tags.local(tags.name), use: tags.name },

  token(stream, context) {
    if (context.depth === 0 && stream.match(/^(?:\/\*|\{-|\(\*)/)) Object.assign(context, { opener: stream.current(), depth: 1 });
    if (context.depth > 0) {
      while (context.depth > 0 && !stream.eol()) {
        if (stream.match(COMMENT_ENDS[context.opener])) context.depth--;
        else if (context.opener !== "/*" && stream.match(context.opener)) context.depth++;
        else stream.next();
      }
      return "comment";
    }
    if (stream.sol() && stream.match(/^;.*/) || stream.match(/^(?:--|#|\/\/).*/)) return "comment";
    if (stream.eatSpace()) return null;
    if (stream.match(WHOLE_NAME)) {
      const name = stream.current();
      if (name === "let" || name === "in") return "keyword";
      if (context.binders-- > 0) return /^\d+$/.test(name) ? "number" : "binder";
      if (!stream.match(PARAMETERS, false)) return /^\d+$/.test(name) ? "number" : "use";
      if (name === "rec" || name === "def") return "keyword";
      context.binders = Infinity;
      return "defined";
    }
    context.binders = 0;
    if (stream.match(LAMBDA)) {
      context.binders = stream.match(BINDERS, false) ? Infinity : 1;
      return "lambda";
    }
    if (stream.match(/^"(?:\\.|[^"\\])*"?|^`(?:\\.|[^`\\])*`?/)) return "string";
    if (stream.match(/^(?:\.|->|=>|→)/)) return "separator";
    if (stream.match(/^(?:[=!<>:]=|[-+*/%<>=])/)) return "operator";
    stream.next();
    return "bracket";
  },
};

const colours = HighlightStyle.define([
  { tag: tags.comment, class: "comment" },
  { tag: [tags.controlKeyword, tags.separator], class: "lambda" },
  { tag: [tags.keyword, tags.operator], class: "keyword" },
  { tag: tags.definition(tags.name), class: "defined" },
  { tag: tags.local(tags.name), class: "binder" },
  { tag: [tags.number, tags.string], class: "literal" },
]);

class Lambda extends WidgetType {
  toDOM() {
    return Object.assign(document.createElement("span"), { className: "lambda", textContent: "λ" });
  }

  ignoreEvent() {
    return false;
  }
}

const lambda = Decoration.replace({ widget: new Lambda() });

/** A backslash that starts an abstraction is drawn as λ. The text keeps the backslash. */
const lambdas = EditorView.decorations.of(view => {
  /** @type {import("@codemirror/state").Range<Decoration>[]} */
  const found = [];
  for (const { from, to } of view.visibleRanges) {
    syntaxTree(view.state).iterate({
      from, to,
      enter(token) {
        for (let at = token.from; token.name === "lambda" && at < token.to; at++) {
          if (view.state.sliceDoc(at, at + 1) === "\\") found.push(lambda.range(at, at + 1));
        }
      },
    });
  }
  return Decoration.set(found, true);
});

export const language = [StreamLanguage.define(parser), syntaxHighlighting(colours), lambdas];

/**
 * completions offers the names that the text defines or binds, and those that it gets for free.
 * @param {() => import("./engine.js").Definition[]} builtIn
 * @returns {import("@codemirror/autocomplete").CompletionSource}
 */
export const completions = builtIn => context => {
  const word = context.matchBefore(NAME_BEFORE), tree = syntaxTree(context.state);
  const isUse = tree.resolveInner(context.pos, -1).name === "use";
  if (!context.explicit && !(isUse && word && word.text.length > 1)) return null;
  /** @type {Map<string, import("@codemirror/autocomplete").Completion>} */
  const options = new Map(builtIn().map(({ name, text }) => [name, { label: name, detail: withLambdas(text) }]));
  tree.iterate({
    enter({ name, from, to }) {
      if (name !== "defined" && name !== "binder") return;
      const label = context.state.sliceDoc(from, to);
      options.set(label, { label, boost: name === "defined" ? 2 : 1 });
    },
  });
  return { from: word?.from ?? context.pos, options: [...options.values()] };
};
