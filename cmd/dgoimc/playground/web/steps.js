// The Steps view: a row for each term of the reduction, with its diagram. The engine sends
// one page of rows at a time.

import { $, element, picture, reveal } from "./dom.js";
import { enlarge } from "./enlarge.js";

// In a term's text, these stand around each redex.
const OPEN = "\x02", CLOSE = "\x03";

const SHADING = "<style>.redex { fill: #ffd21f; fill-opacity: .45; }</style></svg>";

/** @type {Record<string, string>} */
const RULES = { start: "start", beta: "β", unfold: "unfold", operator: "δ", substitute: "copy" };

/** @type {Record<string, number>} */
const ARROWS = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 };

export class Steps {
  /** @type {import("./engine.js").Step[]} */ #rows = [];
  #more = false;
  #current = 0;
  #refocus = false;
  #on;

  /** @param {{go: (step: number) => void, choose: (choice: import("./state.js").Choice) => void}} on */
  constructor(on) {
    this.#on = on;
    $("step-back").onclick = () => this.#go(this.#current - 1, false);
    $("step-forward").onclick = () => this.#go(this.#current + 1, false);
    $("earlier").onclick = () => this.#go(this.#rows[0].step - 1, true);
    $("later").onclick = () => this.#go(this.last + 1, true);

    /** @param {Event} event */
    const activate = event => {
      const target = /** @type {HTMLElement} */ (event.target), row = target.closest("li"), redex = target.closest(".redex");
      const image = target.closest("button")?.querySelector("img");
      if (!row || event.type === "click" && getSelection()?.isCollapsed === false) return; // text is being selected
      event.preventDefault();
      if (image) return enlarge(image);
      if (!(redex instanceof HTMLElement)) return this.#go(row.value, true);
      this.#refocus = true;
      on.choose({ step: row.value, redex: Number(redex.dataset.redex) });
    };
    $("steps").onclick = activate;
    $("steps").onkeydown = event => {
      if (event.key === "Enter" || event.key === " ") activate(event);
    };
    new ResizeObserver(() => this.#reveal()).observe($("step-list"));
  }

  /** The number of the last row that is shown. */
  get last() {
    return this.#rows.at(-1)?.step ?? 0;
  }

  /** @param {number} step */
  has(step) {
    return this.#rows.some(row => row.step === step);
  }

  /**
   * @param {number} step
   * @param {boolean} focus whether its row then takes the focus
   */
  #go(step, focus) {
    const none = this.#rows.length === 0; // as after Stop
    if (!none && (step < 0 || step > this.last && !this.#more)) return;
    this.#refocus = focus;
    this.#on.go(none ? 0 : step);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (!Object.hasOwn(ARROWS, event.key)) return;
    event.preventDefault();
    this.#go(this.#current + ARROWS[event.key], true);
  }

  /** @param {import("./engine.js").Reply} reply */
  show({ steps = [], more = false }) {
    this.#refocus ||= $("step-list").contains(document.activeElement);
    this.#rows = steps;
    this.#more = more;
    $("earlier").hidden = !steps[0]?.step;
    $("later").hidden = !more;
    $("steps").replaceChildren(...steps.map(row));
  }

  /**
   * select makes a row the current one. Only its redexes and its diagram are stops for the Tab key.
   * @param {number} step
   */
  select(step) {
    this.#current = step;
    $("step-number").textContent = `step ${step}`;
    $("step-back").ariaDisabled = String(step === 0);
    $("step-forward").ariaDisabled = String(this.has(step) && !this.#more && step >= this.last);
    for (const item of $("steps").querySelectorAll("li")) {
      const current = item.value === step;
      item.ariaCurrent = current ? "step" : null;
      for (const stop of [item, ...item.querySelectorAll("span"), ...item.querySelectorAll("button")]) {
        stop.tabIndex = current ? 0 : -1;
      }
      if (current && this.#refocus) item.focus({ preventScroll: true });
    }
    this.#refocus = false;
    this.#reveal();
  }

  /** reveal brings the current row into view, and each row's marked redex. Nothing else scrolls the list. */
  #reveal() {
    for (const redex of $("steps").querySelectorAll(".next")) reveal(redex.closest("code") ?? redex, redex);
    for (const part of $("steps").querySelectorAll("[aria-current], [aria-current] .next")) reveal($("step-list"), part);
  }
}

/**
 * drawing has its size before it has loaded, so the rows never move.
 * @param {string} svg
 * @param {number} step
 */
function drawing(svg, step) {
  const [, width, height] = / width="(\d+)" height="(\d+)"/.exec(svg) ?? [];
  const image = picture(svg.replace("</svg>", SHADING), `The lambda diagram of step ${step}`);
  Object.assign(image, { width, height });
  image.style.aspectRatio = `${width} / ${height}`;
  return element("button", { title: "Enlarge the diagram" }, image);
}

/** @param {import("./engine.js").Step} step */
function row({ step, rule, term, next, chosen, diagram }) {
  const text = element("code", {});
  let inside = /** @type {HTMLElement} */ (text), count = 0;
  for (const piece of term.replaceAll("\\", "λ").split(new RegExp(`([${OPEN}${CLOSE}])`))) {
    if (piece === OPEN) {
      const kind = count !== next ? "" : chosen ? " next chosen" : " next";
      inside = inside.appendChild(element("span", { className: `redex${kind}`, role: "button" }));
      inside.dataset.redex = String(count++);
    } else if (piece === CLOSE) inside = inside.parentElement ?? text;
    else inside.append(piece);
  }
  if (next < 0) text.append(element("em", {}, "normal form"));
  return element("li", { value: step },
    element("div", { className: "rule" }, element("b", {}, String(step)), RULES[rule] ?? rule),
    text,
    element("div", { className: "diagram" }, diagram ? drawing(diagram, step) : "too large to draw"));
}
