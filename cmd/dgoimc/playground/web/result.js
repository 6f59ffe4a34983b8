// The Result view: what the program prints, and the file's tests.

import { $, element, withLambdas } from "./dom.js";

/** @param {import("./engine.js").Reply} reply */
export function showResult({ output = "", pretty }) {
  const text = pretty ? withLambdas(output) : output;
  if (text !== $("output").textContent) $("plain-part").hidden = true;
  $("output").textContent = text;
  $("output").hidden = output === "";
  $("output").classList.toggle("short", output.length < 60);
}

/**
 * showPlain shows the result as a plain term too, unless the pretty form is no different.
 * @param {import("./engine.js").Reply} reply
 */
export function showPlain({ output = "", error }) {
  $("plain").textContent = withLambdas(output);
  $("plain-part").hidden = Boolean(error) || ["", $("output").textContent].includes($("plain").textContent);
}

/** @type {Record<string, string>} */
const VERDICTS = { pass: "passed", fail: "failed", limit: "no answer", error: "error" };

/**
 * @param {import("./engine.js").Reply} reply
 * @param {(line: number) => void} goTo
 */
export function showTests({ tests = [] }, goTo) {
  const passed = tests.filter(test => test.status === "pass").length;
  $("tests-part").hidden = tests.length === 0;
  $("score").textContent = `${passed} of ${tests.length} passed`;
  $("score").className = passed === tests.length ? "pass" : "fail";
  $("tests").replaceChildren(...tests.map(({ line, test, status, detail }) => element("li", { className: status },
    element("b", {}, VERDICTS[status] ?? status),
    element("code", {}, withLambdas(test)),
    element("button", { className: "quiet", onclick: () => goTo(line) }, `line ${line}`),
    detail ? element("pre", {}, detail) : "")));
}
