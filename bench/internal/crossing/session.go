package crossing

import (
	"encoding/json"
	"fmt"
	"strings"
)

// An Object is the parameters of a message of the Language Server Protocol, or a part of them.
type Object map[string]any

// Message returns a message for dgoimc lsp, with its header. It is a notification if id is 0.
func Message(id int, method string, params Object) string {
	m := Object{"jsonrpc": "2.0", "method": method, "params": params}
	if id != 0 {
		m["id"] = id
	}
	body, _ := json.Marshal(m) // the callers give only text and numbers
	return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body)
}

// Opening returns the messages that start a server, and open a text that has no file.
func Opening(uri, text string) string {
	return Message(1, "initialize", Object{"capabilities": Object{}}) +
		Message(0, "textDocument/didOpen", Object{"textDocument": Object{"uri": uri, "version": 1, "text": text}})
}

// session opens a text, and then sends one more message about the start of its last line.
func session(text, method string) string {
	const uri = "untitled:program"
	id := 2
	if strings.HasPrefix(method, "did") {
		id = 0
	}
	return Opening(uri, text) + Message(id, "textDocument/"+method, Object{
		"textDocument": Object{"uri": uri},
		"position":     Object{"line": strings.Count(text, "\n"), "character": 0},
		"newName":      "renamed",
	})
}
