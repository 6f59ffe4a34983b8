// The worker's script. It is sent the compiled engine, and starts it. The Go program in
// internal/worker takes all later messages.

import "wasm_exec";

/** @param {MessageEvent<WebAssembly.Module>} event */
onmessage = async event => {
  try {
    const go = new Go();
    await go.run(await WebAssembly.instantiate(event.data, go.importObject));
    throw new Error("it ran out of memory, or failed");
  } catch (error) {
    reportError(error); // which reaches the page
  }
};
