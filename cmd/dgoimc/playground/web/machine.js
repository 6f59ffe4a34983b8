// The Machine view. It is the page that `dgoimc view` writes, in a frame, so there is only
// one stepper. That page's player.js sends the frame an event at each step, one when it has started,
// and one for "Pass instead".

import { $, element, onDrop } from "./dom.js";

export class Machine {
  /** @type {HTMLIFrameElement | undefined} */ #frame;
  #following = false;
  #on;

  /**
   * @param {object} on
   * @param {(fragment: string) => void} on.move is told the stepper's fragment when the user or the clock changes that
   * @param {(frames: number) => void} on.record
   * @param {(step: number) => void} on.pass is told the step at which the user declines a redex
   * @param {(file: File) => void} on.drop
   */
  constructor(on) {
    this.#on = on;
  }

  /**
   * @param {import("./engine.js").Reply} reply
   * @param {string} fragment
   * @param {boolean} play
   * @returns {Promise<void>} when the stepper has started, or has said that it cannot
   */
  async show({ page, cut }, fragment, play) {
    this.close();
    const linked = parseInt(fragment.slice("step=".length));
    $("cut").hidden = !cut;
    $("cut-text").textContent = cut && linked > cut.step ? `Step ${linked} is not recorded yet.` : "";
    $("record").onclick = () => cut && this.#on.record(cut.record);
    if (!page) return;

    // An address that ends in an empty fragment would scroll this page to the frame.
    const src = URL.createObjectURL(new Blob([page], { type: "text/html" })) + (fragment && `#${fragment}`);
    const frame = element("iframe", { title: "The machine", src });
    frame.dataset.hosted = "";
    this.#frame = frame;
    this.#following = true;
    $("stepper").replaceChildren(frame);
    await new Promise(resolve => {
      frame.addEventListener("started", resolve);
      frame.onload = () => {
        if (frame.contentWindow) onDrop(frame.contentWindow, this.#on.drop);
        if (!frame.contentDocument?.getElementById("unstarted")?.hidden) resolve(undefined);
      };
    });

    // The step at which it starts does not count, so a link to one that is not recorded is kept.
    frame.addEventListener("step", event => {
      const address = /** @type {CustomEvent<string>} */ (event).detail;
      if (!this.#following) return;
      $("cut-text").textContent = "";
      this.#on.move(address === "0" ? "" : `step=${address}`);
    });
    frame.addEventListener("pass", event => {
      if (this.#following) this.#on.pass(/** @type {CustomEvent<number>} */ (event).detail);
    });
    if (play) frame.contentDocument?.getElementById("play")?.click();
  }

  /**
   * press gives the stepper a key that was pressed outside it.
   * @param {KeyboardEvent} event
   */
  press(event) {
    const unused = this.#frame?.contentDocument?.body?.dispatchEvent(new KeyboardEvent(event.type, event));
    if (unused === false) event.preventDefault();
  }

  /** ignore stops following the stepper, whose program is out of date. */
  ignore() {
    this.#following = false;
  }

  close() {
    if (this.#frame) URL.revokeObjectURL(this.#frame.src.split("#")[0]);
    this.#frame?.remove();
    this.#frame = undefined;
    $("cut").hidden = true;
  }
}
