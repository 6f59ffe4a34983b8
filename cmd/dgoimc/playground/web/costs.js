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
  $("plot").replaceChildren(plot ? picture(plot, "A plot of space against transitions, with a curve for each strategy") : "");
}
