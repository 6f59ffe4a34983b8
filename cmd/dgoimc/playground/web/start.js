// This runs before the rest of the page. index.html has a message for a page that has not started,
// which stays if the scripts do not load, the browser cannot read them, or one of them fails.

import { $ } from "./dom.js";

/** @param {ErrorEvent} event */
function explain(event) {
  $("unstarted").append(` ${event.message}`);
  $("unstarted").classList.add("failed");
}

addEventListener("error", explain);

const needed = [globalThis.WebAssembly, globalThis.Worker, globalThis.CompressionStream, HTMLElement.prototype.showPopover];
if (!needed.every(Boolean)) throw new Error("This browser is too old, or has WebAssembly turned off.");

export function started() {
  removeEventListener("error", explain);
  $("unstarted").hidden = true;
}
