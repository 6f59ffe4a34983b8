// The page's address, which holds the state as link.js writes it.

import { decode, encode } from "./link.js";

/** @typedef {import("./state.js").State} State */

const DELAY = 350; // milliseconds. Safari refuses a page that changes its address more than 100 times in 30 s

const TOO_LARGE = "This program is too large for a link, so a reload would lose it.";

export class Address {
  #timer = 0;
  #uses = 0; // reading and writing take time, and only the latest counts
  #state;
  #notify;

  /**
   * @param {() => State} state
   * @param {(text: string) => void} notify
   */
  constructor(state, notify) {
    this.#state = state;
    this.#notify = notify;
  }

  #use() {
    clearTimeout(this.#timer);
    this.#timer = 0;
    return ++this.#uses;
  }

  /** read gives a state, or a sentence that says why there is none, or null if it is overtaken. */
  async read() {
    const use = this.#use(), found = location.hash.length > 1 ? await decode(location.hash.slice(1)) : "";
    return use === this.#uses ? found : null;
  }

  writeSoon() {
    this.#timer ||= setTimeout(() => this.write(), DELAY);
  }

  /** @param {"replaceState" | "pushState"} how */
  async write(how = "replaceState") {
    const use = this.#use(), fragment = await encode(this.#state());
    if (fragment === null) return this.#notify(TOO_LARGE);
    try {
      if (use === this.#uses || how === "pushState") history[how](null, "", `#${fragment}`);
    } catch {
      this.writeSoon(); // the browser finds the changes too frequent
    }
  }

  /** copy puts a link to the present state on the clipboard, and reports whether it could. */
  async copy() {
    const link = encode(this.#state()).then(fragment => {
      if (fragment === null) throw new RangeError(TOO_LARGE);
      return new URL(`#${fragment}`, location.href).href;
    });
    const written = this.write();
    try {
      // Safari allows a write only during the click, so it is given the link before that is ready.
      if (globalThis.ClipboardItem) {
        const text = link.then(href => new Blob([href], { type: "text/plain" }));
        await Promise.all([text, navigator.clipboard.write([new ClipboardItem({ "text/plain": text })])]);
      } else await navigator.clipboard.writeText(await link);
      return true;
    } catch {
      await written;
      this.#notify(await link.then(() => "The browser does not let this page copy. The link is in the address bar.", () => TOO_LARGE));
      return false;
    }
  }
}
