// The controls that hold a field of the state. Each has the field's name, and lists in
// data-views the views that it affects.

import { $ } from "./dom.js";

/** @typedef {import("./state.js").State} State */

/**
 * Where each view starts. A place in a reduction or a run means nothing once that has changed.
 * @type {Record<string, Partial<State>>}
 */
const STARTS = { steps: { choices: [], step: 0 }, machine: { passAt: [], frame: "" } };

export const REWOUND = { ...STARTS.steps, ...STARTS.machine };

const controls = /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll("[data-views]")]);

/** @param {(fields: Partial<State>, views: string[]) => void} change is given the new fields, and the views that they affect */
export function onOption(change) {
  for (const control of controls) {
    const views = control.dataset.views?.split(" ") ?? [];
    const rewound = Object.assign({}, ...views.map(view => STARTS[view]));
    control.oninput = () => change({ ...rewound, [control.name]: control.type === "checkbox" ? control.checked : control.value }, views);
  }
}

/**
 * @param {State} state
 * @param {string[]} stated the options that the source sets. They hold whatever the state says
 */
export function showOptions(state, stated) {
  for (const control of controls) {
    const value = state[/** @type {keyof State} */ (control.name)];
    if (control.type === "checkbox") {
      control.disabled = stated.includes(control.name);
      control.checked = value === true || control.disabled;
    } else if (control.type === "radio") control.checked = control.value === value;
    else if (control.value !== value) control.value = String(value);
  }
  $("usual-print").textContent = stated.includes("print") ? "as the source states" : "pretty";
  $("normal-form").toggleAttribute("disabled", ["name", "hybrid", "mixed"].includes(state.strategy));
  $("undo-pass").hidden = state.passAt.length === 0;
  $("normal-form").parentElement?.toggleAttribute("hidden", state.passAt.length > 0); // a phone has room for only one
}
