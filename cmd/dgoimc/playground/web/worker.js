// The worker's script. It is sent the compiled engine, and starts it. The Go program in
// internal/worker takes all later messages.

import "wasm_exec";

// Only the worker sees the type of an error, so it tells the page that its stack has overflowed.
// Firefox has a type of its own for that.
addEventListener("error", event => {
  if (event.error instanceof RangeError || event.error?.name === "InternalError") {
    event.preventDefault();
    postMessage(JSON.stringify({ overflow: true }));
  }
});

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
