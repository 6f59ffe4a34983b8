// The Machine view. It is the page that `dgoimc view` writes, in a frame, so there is only
// one stepper. That page keeps its step in its own address, from which we copy it.

import { $, element } from "./dom.js";

const POLL = 50; // milliseconds; a frame does not report a change of its address

// The playground has a title already, so of the stepper's header only the zoom buttons are left.
const TRIM = `
  h1, #strategy { display: none; }
  header { justify-content: end; background: none; border: 0; }
  @media (min-width: 861px) {
    body { grid-template-columns: minmax(0, 1fr) min(23rem, 30%); }
    header { grid-area: 3 / 1; place-self: start end; z-index: 1; }
    main { grid-column: 1; }
  }`;

export class Machine {
  /** @type {HTMLIFrameElement | undefined} */ #frame;
  #timer = 0;
  #moved;

  /** @param {(frame: string) => void} moved is told the stepper's fragment when that changes */
  constructor(moved) {
    this.#moved = moved;
  }

  /**
   * @param {import("./engine.js").Reply} reply
   * @param {string} fragment
   * @param {boolean} play
   * @returns {Promise<void>} when the stepper is ready
   */
  async show({ page }, fragment, play) {
    this.close();
    if (!page) return;
    const address = URL.createObjectURL(new Blob([page], { type: "text/html" }));
    const frame = (this.#frame = element("iframe", { title: "The machine", src: `${address}#${fragment}` }));
    $("stepper").replaceChildren(frame);
    await new Promise(resolve => {
      frame.onload = () => frame.contentDocument?.head.append(element("style", {}, TRIM));
      this.#timer = setInterval(() => {
        if (!frame.contentDocument?.getElementById("step")?.textContent) return;
        resolve(undefined);
        if (play) frame.contentDocument.getElementById("play")?.click();
        play = false;
        const now = frame.contentWindow?.location.hash.slice(1).replace(/^step=0$/, "") ?? "";
        if (now !== fragment) this.#moved((fragment = now));
      }, POLL);
    });
  }

  /** ignore stops following the stepper, whose program is out of date. */
  ignore() {
    clearInterval(this.#timer);
  }

  close() {
    this.ignore();
    if (this.#frame) URL.revokeObjectURL(this.#frame.src.split("#")[0]);
    this.#frame?.remove();
    this.#frame = undefined;
  }
}
