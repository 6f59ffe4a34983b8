// The page. It keeps one State, which the editor, the controls and the address all change,
// and after each change asks the engine for what the current view shows.

import { started } from "./start.js";

import { Address } from "./address.js";
import { showCosts } from "./costs.js";
import { $, element, isUndo, onDrop, withLambdas } from "./dom.js";
import { Editor } from "./editor.js";
import { Engine, loadEngine } from "./engine.js";
import { EXAMPLES, listExamples } from "./examples.js";
import { Machine } from "./machine.js";
import { onOption, REWOUND, showOptions } from "./options.js";
import { showPlain, showResult, showTests } from "./result.js";
import { DEFAULTS } from "./state.js";
import { Steps } from "./steps.js";

/** @typedef {import("./state.js").State} State */
/** @typedef {import("./engine.js").Reply} Reply */

// Times in milliseconds.
const TYPING_DELAY = 30;
const STOP_DELAY = 250; // so that the Run button does not flicker at each key

const MOST_FILE_BYTES = 512 << 10;

let state = DEFAULTS;
/** @type {string[]} the options that the source sets */
let stated = [];
/** @type {Reply} what the present run has found, for Stop to show */
let soFar = {};
let autoplay = false; // the Machine view starts by itself
let runTimer = 0, stopTimer = 0;

loadEngine();
// The checker has a worker of its own, so that a long run does not delay the underlining.
const runner = new Engine(), checker = new Engine();
const address = new Address(() => state, notify);
const editor = new Editor({
  edit: source => change({ source, ...REWOUND }, TYPING_DELAY),
  restore: earlier => change(earlier),
  run: () => refresh(),
});
const machine = new Machine({
  move: frame => remember({ frame }),
  record: frames => refresh(0, frames),
  pass: step => change({ strategy: "mixed", passAt: [...state.passAt.filter(earlier => earlier < step), step], frame: `step=${step}` }),
  drop: open,
});
const steps = new Steps({
  go(step) {
    if (!steps.has(step) || $("views").ariaBusy === "true") return change({ step });
    remember({ step });
    steps.select(step);
  },
  choose: choice => change({ choices: [...state.choices.filter(c => c.step < choice.step), choice], step: choice.step + 1 }),
});

const tabs = [...$("tabs").querySelectorAll("button")];

/**
 * remember changes the state, and soon the address, but runs nothing.
 * @param {Partial<State>} fields
 */
function remember(fields) {
  state = { ...state, ...fields };
  address.writeSoon();
}

/**
 * @param {Partial<State>} fields
 * @param {number} delay before the run starts
 */
function change(fields, delay = 0) {
  autoplay = false;
  remember(fields);
  refresh(delay);
}

/**
 * replace opens another program. The browser's Back button returns to the present one.
 * @param {State} next
 */
async function replace(next) {
  machine.ignore();
  await address.write();
  show(next, true);
  await address.write("pushState");
}

/**
 * @param {State} next
 * @param {boolean} play
 */
function show(next, play) {
  editor.load(state === DEFAULTS ? undefined : state, next);
  state = next;
  autoplay = play && !matchMedia("(prefers-reduced-motion)").matches;
  notify("");
  forgetResult();
  refresh();
}

function forgetResult() {
  showResult({});
  showTests({}, () => {});
}

/** @param {string} text */
function notify(text) {
  $("notice-text").textContent = text;
  $("notice").hidden = text === "";
}

async function readAddress() {
  machine.ignore();
  const found = await address.read();
  if (found === null) return;
  if (typeof found !== "string") return show(found, false);
  show({ ...DEFAULTS, ...EXAMPLES[0][1] }, found === "");
  notify(found);
}

/**
 * refresh makes the controls show the state, and starts a run for the current view.
 * @param {number} delay before the run starts
 * @param {number} record how many frames the Machine view waits for, if it is not 0
 */
function refresh(delay = 0, record = 0) {
  showOptions(state, stated);
  for (const tab of tabs) {
    const selected = tab.value === state.view;
    Object.assign(tab, { ariaSelected: String(selected), tabIndex: selected ? 0 : -1 });
    $(`${tab.value}-view`).hidden = !selected;
  }
  document.body.dataset.view = state.view;
  $("undo").ariaDisabled = $("forget").ariaDisabled = String(state.choices.length === 0);
  if (state.view === "machine") machine.ignore();
  else machine.close();

  stop();
  checker.cancel();
  setBusy(true);
  if (record === 0) soFar = {};
  runTimer = setTimeout(() => Promise.all([run(record), check()]), delay);
}

function stop() {
  clearTimeout(runTimer);
  runner.cancel();
  setBusy(false);
}

/** @param {boolean} busy */
function setBusy(busy) {
  $("views").ariaBusy = String(busy);
  clearTimeout(stopTimer);
  if (busy) stopTimer = setTimeout(() => ($("run").textContent = "Stop"), STOP_DELAY);
  else $("run").textContent = "Run";
}

/** @param {number} record */
async function run(record) {
  const timer = runTimer, reply = await runner.ask({ ...state, ask: state.view, record }, interim => (soFar = interim));
  if (!reply) return;
  soFar = reply.limit ? { ...soFar, ...reply } : reply;
  await present(soFar);
  if (timer !== runTimer) return;
  if (state.view === "result") {
    const tests = await runner.ask({ ...state, ask: "tests" });
    if (!tests) return;
    showTests(tests, line => editor.goTo(line, 1));
    if (tests.error && !reply.error) showMessages({ ...tests, notes: reply.notes });
  }
  setBusy(false);
  const plain = reply.pretty && !reply.error ? await runner.ask({ ...state, ask: "glance", print: "term" }) : null;
  if (plain) showPlain(plain);
}

/** @param {Reply} reply */
async function present(reply) {
  document.body.classList.remove("loading");
  showMessages(reply);
  if (state.view === "result") showResult(reply);
  else if (state.view === "costs") showCosts(reply);
  else if (state.view === "machine") await machine.show(reply, state.frame, autoplay);
  else {
    steps.show(reply);
    steps.select(Math.min(state.step, steps.last));
  }
}

/** @param {Reply} reply */
function showMessages({ error, limit, hint, notes = [] }) {
  $("messages").replaceChildren(
    ...(hint ? [hint] : notes).map(note => element("p", { className: "note" }, note)),
    error ? element(limit ? "p" : "pre", { className: limit ? "limit" : "error" }, error) : "");
}

/** check underlines problems, and shows the result under the editor if it comes soon. */
async function check() {
  const checked = await checker.ask({ ...state, ask: "check" });
  if (!checked) return;
  editor.builtIn = checked.names ?? editor.builtIn;
  stated = checked.stated ?? [];
  showOptions(state, stated);
  editor.mark(checked.problems ?? []);
  $("glance").ariaBusy = "true";
  const glance = state.view === "result" ? {} : await checker.ask({ ...state, ask: "glance" });
  if (!glance) return;
  $("glance").ariaBusy = "false";
  $("glance-text").textContent = glance.error ? "" : (glance.pretty ? withLambdas : String)(glance.output ?? "").trim();
  $("glance").hidden = $("glance-text").textContent === "";
}

/** @param {File | undefined} file */
async function open(file) {
  if (!file) return;
  if (file.size > MOST_FILE_BYTES) return notify(`${file.name} is too large: the playground opens files of up to ${MOST_FILE_BYTES >> 10} KiB.`);
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!bytes) return notify(`${file.name} cannot be read.`);
  const base64 = btoa(Array.from(new Uint8Array(bytes), byte => String.fromCharCode(byte)).join(""));
  const reader = new Engine(), reply = await reader.ask({ ...state, ask: "open", name: file.name, file: base64 });
  reader.close();
  if (reply?.opened) {
    const { source, input, binary, noTerm } = reply.opened;
    const options = binary ? DEFAULTS : state;
    await replace({ ...options, ...REWOUND, source, input: input || state.input, view: noTerm ? "result" : state.view });
  }
  if (reply?.error || reply?.notes) notify(reply.error ?? reply.notes?.join(" ") ?? "");
}

async function copyLink() {
  if (!(await address.copy())) return;
  $("share").textContent = "Copied";
  setTimeout(() => ($("share").textContent = "Copy link"), 1500);
}

function undoChoice() {
  const last = state.choices.at(-1);
  if (last) change({ choices: state.choices.slice(0, -1), step: last.step });
}

/**
 * press gives the current view a key that no control has a use for.
 * @param {KeyboardEvent} event
 */
function press(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  const inField = target.closest("#editor, textarea, input:not([type])");
  if (event.defaultPrevented || inField || target.closest("dialog")) return;
  if (isUndo(event)) {
    event.preventDefault();
    if (state.view === "steps" && (state.choices.length > 0 || $("steps-view").contains(target))) undoChoice();
    else editor.undo();
    return;
  }
  const taken = target.closest("input, select, [popover]") || event.key === " " && target.closest("button");
  if (taken || event.ctrlKey || event.metaKey || event.altKey) return;
  if (state.view === "steps") steps.press(event);
  else if (state.view === "machine") machine.press(event);
}

function listen() {
  onOption((fields, views) => (views.includes(state.view) ? change(fields, TYPING_DELAY) : remember(fields)));
  tabs.forEach((tab, i) => {
    tab.onclick = event => {
      showMessages({});
      change({ view: tab.value });
      if (event.detail > 0) $(`${tab.value}-view`).focus(); // after a real click, the arrow keys are for the view
    };
    tab.onkeydown = event => {
      const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key], next = by && tabs.at((i + by) % tabs.length);
      if (!next) return;
      event.preventDefault();
      next.focus();
      next.click();
    };
  });
  $("run").onclick = () => {
    if ($("run").textContent === "Run") return refresh();
    stop();
    showTests({}, () => {});
    present({ ...soFar, error: soFar.error ?? "Stopped.", limit: soFar.limit ?? !soFar.error });
  };
  $("undo").onclick = undoChoice;
  $("forget").onclick = () => state.choices.length > 0 && change({ choices: [], step: 0 });
  $("undo-pass").onclick = () => change({ passAt: state.passAt.slice(0, -1), frame: `step=${state.passAt.at(-1)}` });
  $("glance").onclick = () => change({ view: "result" });
  $("share").onclick = copyLink;
  $("dismiss").onclick = () => notify("");

  listExamples(example => replace({ ...DEFAULTS, ...example }));

  const picker = /** @type {HTMLInputElement} */ ($("file"));
  $("open").onclick = () => picker.click();
  picker.onchange = () => open(picker.files?.[0]).finally(() => (picker.value = ""));
  onDrop(window, open);
  addEventListener("keydown", press);
  addEventListener("hashchange", readAddress);
}

listen();
started();
readAddress();
