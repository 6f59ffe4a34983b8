// The editor, and the list of problems under it.

import { acceptCompletion, autocompletion, completionKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, invertedEffects, isolateHistory, undo } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { StateEffect, Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { $, element } from "./dom.js";
import { completions, language } from "./language.js";

/** @typedef {import("./state.js").State} State */

/**
 * It goes with a text that the page put in, so that undoing that brings back the rest of the state too.
 * @type {import("@codemirror/state").StateEffectType<{from: State, to: State}>}
 */
const swap = StateEffect.define();

const swapBack = invertedEffects.of(({ effects }) =>
  effects.filter(effect => effect.is(swap)).map(({ value }) => swap.of({ from: value.to, to: value.from })));

export class Editor {
  /** @type {import("./engine.js").Definition[]} the names that a text need not define */
  builtIn = [];

  /** @param {{edit: (text: string) => void, restore: (state: State) => void, run: () => void}} on */
  constructor(on) {
    this.view = new EditorView({
      parent: $("editor"),
      extensions: [
        language, lineNumbers(), history(), swapBack, bracketMatching(), EditorView.lineWrapping,
        placeholder("Type a term, such as (\\x.x x) (\\y.y)"),
        autocompletion({ override: [completions(() => this.builtIn)], icons: false, defaultKeymap: false }),
        // Enter always starts a line. Tab takes a completion if there is one, and otherwise leaves the editor.
        keymap.of([
          { key: "Mod-Enter", run: () => (on.run(), true) },
          { key: "Tab", run: acceptCompletion },
          ...completionKeymap.filter(({ key }) => key !== "Enter"), ...defaultKeymap, ...historyKeymap,
        ]),
        EditorView.contentAttributes.of({ "aria-label": "Source", tabindex: "0" }),
        EditorView.domEventHandlers({ drop: event => Boolean(event.dataTransfer?.files.length) }), // the page opens a file
        EditorView.updateListener.of(update => {
          const swapped = update.transactions.flatMap(t => t.effects).find(effect => effect.is(swap));
          if (update.transactions.some(t => t.isUserEvent("load"))) return;
          if (swapped) on.restore({ ...swapped.value.to, source: update.state.doc.toString() });
          else if (update.docChanged) on.edit(update.state.doc.toString());
        }),
      ],
    });
    // A list of problems, or a phone's keyboard, may take the space where the caret is.
    new ResizeObserver(() => this.view.hasFocus && this.view.dispatch({ scrollIntoView: true })).observe($("editor"));
  }

  /**
   * load shows the source of another state.
   * @param {State | undefined} from the state to which undoing returns, if any
   * @param {State} to
   */
  load(from, to) {
    const text = this.view.state.doc.toString();
    if (text !== to.source) this.mark([]);
    this.view.dispatch({
      ...(text === to.source ? {} : { changes: { from: 0, to: text.length, insert: to.source }, selection: { anchor: 0 } }),
      effects: from ? swap.of({ from, to }) : [],
      annotations: from ? isolateHistory.of("full") : Transaction.addToHistory.of(false),
      userEvent: "load",
      scrollIntoView: true,
    });
  }

  undo() {
    undo(this.view);
  }

  /**
   * goTo puts the cursor at a place.
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column) {
    this.view.dispatch({ selection: { anchor: this.#range(line, column).from }, scrollIntoView: true });
    this.view.focus();
  }

  /**
   * mark underlines problems, and lists them.
   * @param {import("./engine.js").Problem[]} problems
   */
  mark(problems) {
    this.view.dispatch(setDiagnostics(this.view.state, problems.map(({ line, column, message, error }) =>
      ({ ...this.#range(line, column), message, severity: error ? "error" : "warning" }))));
    $("problems").replaceChildren(...problems.map(({ line, column, message, error }) => element("li", {},
      element("button", { className: error ? "error" : "warning", onclick: () => this.goTo(line, column) },
        element("b", {}, `${line}:${column}`), element("span", {}, message)))));
  }

  /**
   * range returns the word or the character at a place, whose column counts code points.
   * @param {number} number
   * @param {number} column
   */
  #range(number, column) {
    const { state } = this.view, line = state.doc.line(Math.min(Math.max(number, 1), state.doc.lines));
    const from = line.from + [...line.text].slice(0, Math.max(column - 1, 0)).join("").length;
    const length = /^(?:[\p{L}\p{N}_'?]+|.)/u.exec(state.sliceDoc(from, line.to))?.[0].length ?? 0;
    return { from, to: from + length };
  }
}
