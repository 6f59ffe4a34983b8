// The Costs view: the table and the plot of `dgoimc compare`.

import { $, element, picture } from "./dom.js";

/** @type {("b" | "transitions" | "peak_nodes" | "peak_token")[]} */
const COLUMNS = ["b", "transitions", "peak_nodes", "peak_token"];

/** @param {import("./engine.js").Reply} reply */
export function showCosts({ costs = [], plot }) {
  const ended = costs.filter(cost => cost.outcome === "ended");
  $("costs-part").hidden = costs.length === 0;
  $("costs").replaceChildren(...costs.flatMap(cost => {
    const cells = COLUMNS.map(column => {
      const least = cost.outcome === "ended" && ended.every(other => other[column] >= cost[column]) && ended.some(other => other[column] > cost[column]);
      return element("td", { className: least ? "least" : "" }, cost[column].toLocaleString("en"));
    });
    const name = element("th", { scope: "row" }, cost.strategy + (cost.max_nodes ? ` ${cost.max_nodes}` : ""));
    const figures = element("tr", { className: `figures ${cost.outcome}` }, name, ...cells);
    return cost.message ? [figures, element("tr", { className: "why" }, element("td", { colSpan: 5 }, cost.message))] : [figures];
  }));
  $("plot").replaceChildren(...(plot ? [
    part(plot, "0 36 624 404", "A plot of space against transitions, with a curve for each strategy"),
    part(plot, "620 36 220 200", "The legend of the plot"),
  ] : []));
}

// The plot loses its white ground. Its curves shrink with the screen, but the labels must stay legible.
const STYLE = "<style>rect { fill: none; } @media (min-width: 250px) and (max-width: 450px) { svg { font-size: 19px; } }</style></svg>";

/**
 * part crops the plot, so that on a phone its legend can go under it. compare/plot.go has the layout.
 * @param {string} plot
 * @param {string} box
 * @param {string} alt
 */
function part(plot, box, alt) {
  const [, , width, height] = box.split(" ");
  return picture(plot.replace(/width=.*?viewBox=".*?"/, `width="${width}" height="${height}" viewBox="${box}"`).replace("</svg>", STYLE), alt);
}
