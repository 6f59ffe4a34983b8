// What the page shows, as one value. A link holds it, and the engine's requests are made of it.

/** @typedef {{step: number, redex: number}} Choice */

export const DEFAULTS = {
  source: "",
  view: "result",

  // How the source is read.
  church: false,
  letters: false,
  deBruijn: false,
  big: false,
  noPrelude: false,
  fullLaziness: false,

  // How it is run.
  print: "",
  arguments: "",
  input: "",
  maxNodes: "",
  maxCopy: "",
  pass: "",

  // The Steps view.
  order: "normal",
  choices: /** @type {Choice[]} */ ([]),
  step: 0,

  // The Machine view. The frame is the fragment of the stepper's own address.
  strategy: "need",
  normalForm: false,
  passAt: /** @type {number[]} */ ([]), // the steps at which the user has declined a redex
  frame: "",
};

/** @typedef {typeof DEFAULTS} State */

/** @param {string[]} words */
const oneOf = (...words) => (/** @type {string} */ word) => words.includes(word);

/** @param {number} n */
const isCount = n => Number.isInteger(n) && n >= 0 && n < 1e6;

/** @type {Record<string, (value: never) => boolean>} */
const ALLOWED = {
  view: oneOf("result", "steps", "machine", "costs"),
  print: oneOf("", "term", "shared", "whnf", "bytes", "bits"),
  order: oneOf("normal", "applicative", "need"),
  strategy: oneOf("need", "name", "value", "value-rl", "hybrid", "mixed"),
  step: isCount,
  passAt: (/** @type {number[]} */ list) => Array.isArray(list) && list.every((n, i) => isCount(n) && (i === 0 || list[i - 1] < n)),
  frame: (/** @type {string} */ text) => /^[\w=&.-]{0,64}$/.test(text),
  choices: (/** @type {Choice[]} */ list) =>
    Array.isArray(list) && list.every((c, i) => isCount(c?.step) && isCount(c.redex) && (i === 0 || list[i - 1].step < c.step)),
};

/**
 * checked returns the state that some JSON describes, and throws if it describes none.
 * It ignores fields that it does not know, so that a later release can add some.
 * @param {unknown} json
 * @returns {State}
 */
export function checked(json) {
  if (typeof json !== "object" || json === null || Array.isArray(json)) throw new TypeError("not an object");
  const fields = Object.entries(json).filter(([name]) => Object.hasOwn(DEFAULTS, name));
  for (const [name, value] of fields) {
    const allowed = typeof value === typeof DEFAULTS[/** @type {keyof State} */ (name)] && (ALLOWED[name]?.(/** @type {never} */ (value)) ?? true);
    if (!allowed) throw new TypeError(`a wrong ${name}`);
  }
  return { ...DEFAULTS, ...Object.fromEntries(fields) };
}

/**
 * changed returns the fields that differ from their defaults.
 * @param {State} state
 */
export function changed(state) {
  return Object.fromEntries(Object.entries(state).filter(([name, value]) => String(value) !== String(DEFAULTS[/** @type {keyof State} */ (name)])));
}
