// The menu of examples. The page opens on the first.

import { $, element } from "./dom.js";
import booleans from "./examples/booleans.lam";
import byhand from "./examples/byhand.lam";
import fibonacci from "./examples/fibonacci.lam";
import first from "./examples/first.lam";
import homework from "./examples/homework.lam";
import neither from "./examples/neither.lam";
import numerals from "./examples/numerals.lam";
import orders from "./examples/orders.lam";
import sieve from "./examples/sieve.lam";
import tradeoff from "./examples/tradeoff.lam";
import words from "./examples/words.lam";

/** @type {[title: string, state: Partial<import("./state.js").State>][]} */
export const EXAMPLES = [
  ["A first term", { source: first, view: "machine" }],
  ["True and false", { source: booleans, view: "steps" }],
  ["Two plus two", { source: numerals, view: "steps" }],
  ["The order matters", { source: orders, view: "steps" }],
  ["Space against time", { source: tradeoff, view: "costs" }],
  ["Rewrite or pass", { source: byhand, view: "machine", strategy: "mixed" }],
  ["Neither need nor name", { source: neither, view: "costs", pass: "tree" }],
  ["Homework, with tests", { source: homework }],
  ["Fibonacci", { source: fibonacci }],
  ["Reading input", { source: words, input: "the quick brown fox jumps over the lazy dog" }],
  ["A sieve of primes", { source: sieve }],
];

/** @param {(example: Partial<import("./state.js").State>) => void} choose */
export function listExamples(choose) {
  /** @type {HTMLButtonElement[]} */
  const buttons = EXAMPLES.map(([title, example], i) => element("button", {
    autofocus: i === 0,
    onclick() {
      $("examples").hidePopover();
      choose(example);
    },
    onkeydown(event) {
      const to = { ArrowUp: i - 1, ArrowDown: i + 1, Home: 0, End: -1 }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      buttons.at(to % buttons.length)?.focus();
    },
  }, title));
  $("examples").append(...buttons);
}
