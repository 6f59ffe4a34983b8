// The page. It keeps one State, which the editor, the controls and the address all change,
// and after each change asks the engine for what the current view shows.

import { showCosts } from "./costs.js";
import { $, element, withLambdas } from "./dom.js";
import { Editor } from "./editor.js";
import { Engine, loadEngine } from "./engine.js";
import { EXAMPLES } from "./examples.js";
import { decode, encode } from "./link.js";
import { Machine } from "./machine.js";
import { showPlain, showResult, showTests } from "./result.js";
import { DEFAULTS } from "./state.js";
import { PAGE, Steps } from "./steps.js";

/** @typedef {import("./state.js").State} State */
/** @typedef {import("./engine.js").Reply} Reply */

// Times in milliseconds.
const TYPING_DELAY = 30;
const STOP_DELAY = 250; // so that the Run button does not flicker at each key
const ADDRESS_DELAY = 120; // browsers refuse a page that changes its address too often

const MOST_FILE_BYTES = 512 << 10;

/** A place in a reduction or a run means nothing once the program has changed. */
const REWOUND = { choices: [], step: 0, frame: "" };

let state = DEFAULTS;
let autoplay = false; // the Machine view starts by itself
let runTimer = 0, stopTimer = 0, addressTimer = 0;
let addressUses = 0; // reading and writing it take time, and only the latest counts

// The checker has a worker of its own, so that a long run does not delay the underlining.
const module = loadEngine(), runner = new Engine(module), checker = new Engine(module);
const editor = new Editor({ edit: source => change({ source, ...REWOUND }, TYPING_DELAY), run: () => refresh() });
const machine = new Machine(frame => remember({ frame }));
const steps = new Steps({
  go(step) {
    if (Math.floor(step / PAGE) !== Math.floor(state.step / PAGE)) return change({ step });
    remember({ step });
    steps.select(step);
  },
  choose: choice => change({ choices: [...state.choices.filter(c => c.step < choice.step), choice], step: choice.step + 1 }),
});

const tabs = [...$("tabs").querySelectorAll("button")];
const controls = /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll("[name][data-state]")]);

/**
 * remember changes the state, and soon the address, but runs nothing.
 * @param {Partial<State>} fields
 */
function remember(fields) {
  state = { ...state, ...fields };
  addressTimer ||= setTimeout(writeAddress, ADDRESS_DELAY);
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
 * @param {Partial<State>} fields
 */
async function replace(fields) {
  machine.ignore();
  await writeAddress();
  history.pushState(null, "", location.href);
  show({ ...DEFAULTS, ...fields }, true);
  await writeAddress();
}

/**
 * @param {State} next
 * @param {boolean} play
 */
function show(next, play) {
  state = next;
  autoplay = play && !matchMedia("(prefers-reduced-motion)").matches;
  notify("");
  editor.load(state.source);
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

/** writeAddress reports whether the state fits in a link. */
async function writeAddress() {
  clearTimeout(addressTimer);
  addressTimer = 0;
  const use = ++addressUses, fragment = await encode(state);
  if (fragment === null) notify("This program is too large for a link, so a reload would lose it.");
  else if (use === addressUses) history.replaceState(null, "", `#${fragment}`);
  return fragment !== null;
}

async function readAddress() {
  clearTimeout(addressTimer);
  addressTimer = 0;
  machine.ignore();
  const use = ++addressUses, found = location.hash.length > 1 ? await decode(location.hash.slice(1)) : "";
  if (use !== addressUses) return;
  if (typeof found !== "string") return show(found, false);
  show({ ...DEFAULTS, ...EXAMPLES[0][1] }, found === "");
  notify(found);
}

/** refresh makes the controls show the state, and starts a run for the current view. */
function refresh(delay = 0) {
  for (const control of controls) {
    const value = state[/** @type {keyof State} */ (control.name)];
    if (control.type === "checkbox") control.checked = value === true;
    else if (control.type === "radio") control.checked = control.value === value;
    else if (control.value !== value) control.value = String(value);
  }
  for (const tab of tabs) {
    const selected = tab.value === state.view;
    Object.assign(tab, { ariaSelected: String(selected), tabIndex: selected ? 0 : -1 });
    $(`${tab.value}-view`).hidden = !selected;
  }
  document.body.dataset.view = state.view;
  $("forget").hidden = state.choices.length === 0;
  $("normal-form").toggleAttribute("disabled", state.strategy === "name" || state.strategy === "hybrid");
  if (state.view === "machine") machine.ignore();
  else machine.close();

  stop();
  checker.cancel();
  setBusy(true);
  runTimer = setTimeout(() => Promise.all([run(), check()]), delay);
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

async function run() {
  const started = runTimer, reply = await runner.ask({ ...state, ask: state.view });
  if (!reply) return;
  await present(reply);
  if (started !== runTimer) return;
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
    if (reply.steps && state.step > steps.last) remember({ step: steps.last });
    steps.select(state.step);
  }
}

/** @param {Reply} reply */
function showMessages({ error, limit, notes = [] }) {
  $("messages").replaceChildren(
    ...notes.map(note => element("p", { className: "note" }, note)),
    error ? element(limit ? "p" : "pre", { className: limit ? "limit" : "error" }, error) : "");
}

/** check underlines problems, and shows the result under the editor if it comes soon. */
async function check() {
  const checked = await checker.ask({ ...state, ask: "check" });
  if (!checked) return;
  editor.builtIn = checked.names ?? editor.builtIn;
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
  const reader = new Engine(module), reply = await reader.ask({ ask: "open", name: file.name, file: base64 });
  reader.close();
  if (reply?.opened) await replace({ ...reply.opened, view: state.view });
  if (reply?.error || reply?.notes) notify(reply.error ?? reply.notes?.join(" ") ?? "");
}

async function copyLink() {
  if (!(await writeAddress())) return;
  try {
    await navigator.clipboard.writeText(location.href);
    $("share").textContent = "Copied";
    setTimeout(() => ($("share").textContent = "Copy link"), 1500);
  } catch {
    notify("The browser does not let this page copy. The link is in the address bar.");
  }
}

function listen() {
  for (const control of controls) {
    control.oninput = () => change({ ...REWOUND, [control.name]: control.type === "checkbox" ? control.checked : control.value }, TYPING_DELAY);
  }
  tabs.forEach((tab, i) => {
    tab.onclick = () => {
      showMessages({});
      change({ view: tab.value });
    };
    tab.onkeydown = event => {
      const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key], next = by && tabs.at((i + by) % tabs.length);
      if (!next) return;
      next.focus();
      next.click();
    };
  });
  $("run").onclick = () => {
    if ($("run").textContent === "Run") return refresh();
    stop();
    forgetResult();
    present({ error: "Stopped.", limit: true });
  };
  $("forget").onclick = () => change(REWOUND);
  $("glance").onclick = () => change({ view: "result" });
  $("share").onclick = copyLink;
  $("dismiss").onclick = () => notify("");

  $("examples").append(...EXAMPLES.map(([title, example]) => element("button", {
    onclick() {
      $("examples").hidePopover();
      replace(example);
    },
  }, title)));

  const picker = /** @type {HTMLInputElement} */ ($("file"));
  $("open").onclick = () => picker.click();
  picker.onchange = () => open(picker.files?.[0]).finally(() => (picker.value = ""));
  addEventListener("dragover", event => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", event => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    open(event.dataTransfer.files[0]);
  });
  addEventListener("hashchange", readAddress);
}

listen();
readAddress();
