//go:build js && wasm

// Worker is package engine as the program of a web worker. Each message to it is a request
// in JSON, and it posts the replies. Its first message is null, to say that it is ready.
package main

import (
	"syscall/js"

	"github.com/dgoim/dgoimc/internal/tools/engine"
)

func main() {
	// A callback must not wait for a timer, so the work is done here and not in the callback.
	requests := make(chan string, 1)
	js.Global().Set("onmessage", js.FuncOf(func(_ js.Value, args []js.Value) any {
		requests <- args[0].Get("data").String()
		return nil
	}))
	js.Global().Call("postMessage", nil)
	for request := range requests {
		engine.AnswerJSON([]byte(request), func(reply []byte) { js.Global().Call("postMessage", string(reply)) })
	}
}
