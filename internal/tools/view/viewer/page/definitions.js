// The program's definitions: their list, and the dialog that shows one with its graph.

/**
 * @typedef {object} Definition
 * @property {string} name
 * @property {string} text its term
 * @property {string} markup the SVG elements of its graph
 * @property {[number, number, number, number]} bounds of those: left, top, right and bottom
 */

const DEFINITION_MARGIN = 10;
const DEFINITION_ZOOMS = [0.02, 4];
const DEFINITION_CLOSEST_FIT = 1.6;

class Definitions {
  /** @param {Definition[]} all */
  constructor(all) {
    this.byName = new Map(all.map(definition => [definition.name, definition]));
    this.size = [1, 1];
    this.scale = 1;
    $("definitions-panel").hidden = all.length === 0;
    for (const { name, text } of all) {
      const button = element("button", "", name);
      button.dataset.opens = name;
      $("definitions").append(element("div", "", button, ` = ${text}`));
    }
    this.listen();
  }

  /** @param {EventTarget | null} target an element that may be, or be inside, the name of a definition */
  open(target) {
    const name = target instanceof Element && target.closest("[data-opens]")?.getAttribute("data-opens");
    const definition = name && this.byName.get(name);
    if (!definition) return;
    const [left, top, right, bottom] = definition.bounds, graph = $("definition-graph");
    this.size = [right - left, bottom - top].map(n => n + 2 * DEFINITION_MARGIN);
    $("definition-text").replaceChildren(element("b", "", definition.name), ` = ${definition.text}`);
    graph.setAttribute("viewBox", `${left - DEFINITION_MARGIN} ${top - DEFINITION_MARGIN} ${this.size.join(" ")}`);
    // eslint-disable-next-line no-restricted-properties -- package picture has escaped the program's text
    graph.innerHTML = definition.markup;
    if (!$("definition").open) $("definition").showModal();
    this.fit();
  }

  fit() {
    const { width, height } = $("inside").getBoundingClientRect();
    this.zoom(Math.min((width - 2) / this.size[0], (height - 2) / this.size[1], DEFINITION_CLOSEST_FIT) / this.scale);
  }

  /**
   * Scales the graph, and keeps the middle of what is shown in place.
   * @param {number} factor
   */
  zoom(factor) {
    const inside = $("inside"), { style } = $("definition-graph");
    const x = (inside.scrollLeft + inside.clientWidth / 2) / inside.scrollWidth;
    const y = (inside.scrollTop + inside.clientHeight / 2) / inside.scrollHeight;
    this.scale = Math.min(Math.max(this.scale * factor, DEFINITION_ZOOMS[0]), DEFINITION_ZOOMS[1]);
    [style.width, style.height] = this.size.map(n => `${n * this.scale}px`);
    inside.scrollTo(x * inside.scrollWidth - inside.clientWidth / 2, y * inside.scrollHeight - inside.clientHeight / 2);
  }

  listen() {
    const dialog = $("definition");
    /** @type {[string, string[], () => void][]} */
    const actions = [
      ["definition-in", ["+", "="], () => this.zoom(1.3)],
      ["definition-out", ["-"], () => this.zoom(1 / 1.3)],
      ["definition-fit", ["f", "F"], () => this.fit()],
      ["definition-close", [], () => dialog.close()],
    ];
    for (const [id, , action] of actions) $(id).onclick = action;
    dialog.onkeydown = event => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey) actions.find(([, keys]) => keys.includes(event.key))?.[2]();
    };
    // The dialog has no padding, so a click on the element itself is one on its backdrop.
    addEventListener("click", event => event.target === dialog ? dialog.close() : this.open(event.target));
    addEventListener("resize", () => dialog.open && this.fit());
    $("nodes").onkeydown = event => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      this.open(event.target);
    };
  }
}
