// The Steps view: a row for each term of the reduction, with its diagram. The engine sends
// one page of rows at a time.

import { $, element, picture } from "./dom.js";

export const PAGE = 25; // rows, as in the engine

// In a term's text, these stand around each redex.
const OPEN = "\x02", CLOSE = "\x03";

const SHADING = "<style>.redex { fill: #ffd21f; fill-opacity: .45; }</style></svg>";

/** @type {Record<string, string>} */
const RULES = { start: "start", beta: "β", unfold: "unfold", operator: "δ", substitute: "copy" };

export class Steps {
  /** @type {import("./engine.js").Step[]} */ #rows = [];
  #more = false;
  #current = 0;
  #refocus = false;

  /** @param {{go: (step: number) => void, choose: (choice: import("./state.js").Choice) => void}} on */
  constructor(on) {
    const go = (/** @type {number} */ step) => step >= 0 && (this.#more || step <= this.last) && on.go(step);
    $("step-back").onclick = () => go(this.#current - 1);
    $("step-forward").onclick = () => go(this.#current + 1);
    $("earlier").onclick = () => go(this.#rows[0].step - 1);
    $("later").onclick = () => go(this.last + 1);

    /** @param {Event} event */
    const activate = event => {
      const target = /** @type {HTMLElement} */ (event.target), row = target.closest("li"), redex = target.closest(".redex");
      if (!row || event.type === "click" && getSelection()?.isCollapsed === false) return; // text is being selected
      this.#refocus = true;
      if (redex instanceof HTMLElement) on.choose({ step: row.value, redex: Number(redex.dataset.redex) });
      else go(row.value);
    };
    $("steps").onclick = activate;
    $("steps").onkeydown = event => {
      const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (event.key === "Enter" || event.key === " ") activate(event);
      else if (!by) return;
      else {
        this.#refocus = true;
        go(this.#current + by);
      }
      event.preventDefault();
    };
  }

  /** The number of the last row that is shown. */
  get last() {
    return this.#rows.at(-1)?.step ?? 0;
  }

  /** @param {import("./engine.js").Reply} reply */
  show({ steps = [], more = false }) {
    this.#rows = steps;
    this.#more = more;
    $("earlier").hidden = !steps[0]?.step;
    $("later").hidden = !more;
    $("steps").replaceChildren(...steps.map(row));
  }

  /**
   * select makes a row the current one. Only its redexes are stops for the Tab key.
   * @param {number} step
   */
  select(step) {
    this.#current = step;
    $("step-number").textContent = `step ${step}`;
    $("step-back").ariaDisabled = String(step === 0);
    $("step-forward").ariaDisabled = String(!this.#more && step >= this.last);
    for (const item of $("steps").querySelectorAll("li")) {
      const current = item.value === step;
      item.ariaCurrent = current ? "step" : null;
      for (const stop of [item, ...item.querySelectorAll("span")]) {
        if (stop.matches("li, .redex")) stop.tabIndex = current ? 0 : -1;
      }
      if (!current) continue;
      if (this.#refocus) item.focus({ preventScroll: true });
      // On a phone the whole page scrolls, and must not move while the user types.
      if (step > 0 && !$("editor").contains(document.activeElement)) item.scrollIntoView({ block: "nearest" });
    }
    this.#refocus = false;
  }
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
    element("div", { className: "diagram" }, diagram ? picture(diagram.replace("</svg>", SHADING), `The lambda diagram of step ${step}`) : "too large to draw"));
}
