package lsp

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/dgoim/dgoimc/runtime/budget"
)

type object = map[string]any

// A client drives a server that has no limit on time, in a folder of its own.
type client struct {
	*testing.T
	dir      string
	out      io.Writer
	messages chan jsonrpc2.Message
	ended    chan error
	count    int64 // of requests and of versions
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// write returns a new folder with some files.
func write(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o777))
		must(t, os.WriteFile(path, []byte(text), 0o666))
	}
	return dir
}

func connect(t *testing.T, files map[string]string, limits budget.Limits) *client {
	in, toServer := io.Pipe()
	fromServer, out := io.Pipe()
	c := &client{T: t, dir: write(t, files), out: toServer, messages: make(chan jsonrpc2.Message, 1000), ended: make(chan error, 1)}
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		c.ended <- Serve(ctx, in, out, limits)
		out.Close()
	}()
	go func() {
		defer close(c.messages)
		for reader := bufio.NewReader(fromServer); ; {
			m, err := readMessage(reader, 1<<30)
			if err != nil {
				return
			}
			c.messages <- m
		}
	}()
	t.Cleanup(func() {
		cancel()
		toServer.Close()
		for range c.messages {
		}
	})
	return c
}

func start(t *testing.T, files map[string]string, encodings ...string) *client {
	c := connect(t, files, budget.Limits{Memory: 256 << 20})
	c.initialize(encodings...)
	return c
}

func (c *client) initialize(encodings ...string) {
	capabilities := object{"general": object{"positionEncodings": encodings}}
	must(c, c.call("initialize", object{"rootUri": uri.File(c.dir), "capabilities": capabilities}, nil))
}

func (c *client) frame(body string) {
	fmt.Fprintf(c.out, "Content-Length: %d\r\n\r\n%s", len(body), body)
}

func (c *client) send(message object) {
	message["jsonrpc"] = "2.0"
	body, err := json.Marshal(message)
	must(c, err)
	c.frame(string(body))
}

func (c *client) notify(method string, params object) {
	c.send(object{"method": method, "params": params})
}

func (c *client) request(method string, params any) (id int64) {
	c.count++
	c.send(object{"id": c.count, "method": method, "params": params})
	return c.count
}

// response passes over notifications.
func (c *client) response() *jsonrpc2.Response {
	for m := range c.messages {
		if r, ok := m.(*jsonrpc2.Response); ok {
			return r
		}
	}
	c.Fatal("the server ended")
	return nil
}

func (c *client) call(method string, params, result any) error {
	c.request(method, params)
	r := c.response()
	if r.Err() != nil || result == nil {
		return r.Err()
	}
	return protocol.Unmarshal(r.Result(), result)
}

func codeOf(err error) jsonrpc2.Code {
	if e, ok := errors.AsType[*jsonrpc2.Error](err); ok {
		return e.Code
	}
	return 0
}

func (c *client) document(name string) object {
	return object{"uri": uri.File(filepath.Join(c.dir, name))}
}

// at returns the parameters of a request about a place, whose line and column count from 0.
func (c *client) at(name string, line, column int) object {
	return object{"textDocument": c.document(name), "position": object{"line": line, "character": column}}
}

func (c *client) open(name, text string) {
	c.count++
	document := c.document(name)
	document["text"], document["version"], document["languageId"] = text, c.count, "lam"
	c.notify("textDocument/didOpen", object{"textDocument": document})
}

func (c *client) change(name, text string) {
	c.count++
	document := c.document(name)
	document["version"] = c.count
	c.notify("textDocument/didChange", object{"textDocument": document, "contentChanges": []object{{"text": text}}})
}

// diagnostics returns the next that are published for a file, a line each.
func (c *client) diagnostics(name string) string {
	for m := range c.messages {
		var p protocol.PublishDiagnosticsParams
		n, ok := m.(*jsonrpc2.Notification)
		if !ok || protocol.Unmarshal(n.Params(), &p) != nil || filepath.Base(pathOf(p.URI)) != name {
			continue
		}
		var lines []string
		for _, d := range p.Diagnostics {
			lines = append(lines, fmt.Sprintf("%s %v: %v", show(d.Range), d.Code, d.Message))
		}
		return strings.Join(lines, "\n")
	}
	c.Fatal("the server ended")
	return ""
}

func show(r protocol.Range) string {
	return fmt.Sprintf("%d:%d-%d", r.Start.Line, r.Start.Character, r.End.Character)
}

// locations returns the answer to a request for places.
func (c *client) locations(method string, params object) string {
	var found []protocol.Location
	must(c, c.call(method, params, &found))
	var all []string
	for _, l := range found {
		all = append(all, filepath.Base(pathOf(l.URI))+":"+show(l.Range))
	}
	return strings.Join(all, " ")
}

func (c *client) want(got, want string) {
	c.Helper()
	if got != want {
		c.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func (c *client) wantPart(got, part string) {
	c.Helper()
	if !strings.Contains(got, part) {
		c.Errorf("got\n%s\nwhich lacks\n%s", got, part)
	}
}
