package lsp

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"github.com/dgoim/dgoimc/runtime/budget"
)

func TestImportsComeFromBuffersFirst(t *testing.T) {
	c := start(t, map[string]string{"lib.lam": "one = 1"})
	c.open("main.lam", "import \"lib.lam\"\none + two")
	c.wantPart(c.diagnostics("main.lam"), `1:6-9 unbound: unbound name "two"`)
	c.open("lib.lam", "one = 1\ntwo = 2")
	c.want(c.diagnostics("main.lam"), "")
	c.change("lib.lam", "one = (1\ntwo = 2")
	c.wantPart(c.diagnostics("main.lam"), "0:7-16 syntax: "+filepath.Join(c.dir, "lib.lam:1:"))
	c.want(c.locations("textDocument/definition", c.at("main.lam", 1, 7)), "lib.lam:1:0-3")
	c.want(c.locations("textDocument/definition", c.at("main.lam", 0, 9)), "lib.lam:0:0-0")
	c.notify("textDocument/didClose", object{"textDocument": c.document("lib.lam")})
	c.wantPart(c.diagnostics("main.lam"), `unbound name "two"`)
}

func TestTestsRunOnSave(t *testing.T) {
	c := start(t, nil)
	text := "two = 2\n-- test: two = 2\n  -- test: two = 3\n"
	c.open("a.lam", text)
	c.want(c.diagnostics("a.lam"), "")
	c.notify("textDocument/didSave", object{"textDocument": c.document("a.lam")})
	c.want(c.diagnostics("a.lam"), "")
	c.want(c.diagnostics("a.lam"), "2:2-18 test: the test fails: the left is 2, and the right is 3")
	c.change("a.lam", text+"\n")
	c.want(c.diagnostics("a.lam"), "")
}

func TestPositionsAreInTheClientsUnits(t *testing.T) {
	for encoding, column := range map[string]int{"": 14, "utf-16": 14, "utf-8": 19, "utf-32": 13} {
		c := start(t, nil, "utf-7", encoding)
		c.open("a.lam", "\ufefff = 𝜆x. λy. zz\r\nzz2 = 𝜆a.a\r\n")
		c.wantPart(c.diagnostics("a.lam"), fmt.Sprintf("0:%d-%d unbound", column, column+2))
		c.change("a.lam", "\ufefff = 𝜆x. λy. zz\r\nzz = 1\r\n")
		c.want(c.locations("textDocument/definition", c.at("a.lam", 0, column+1)), "a.lam:1:0-2")
	}
}

func TestDefinitionInThePrelude(t *testing.T) {
	for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, t.TempDir())
	}
	c := start(t, nil)
	c.open("a.lam", "foldr")
	var found []protocol.Location
	must(t, c.call("textDocument/definition", c.at("a.lam", 0, 0), &found))
	text, err := os.ReadFile(pathOf(found[0].URI))
	must(t, err)
	at := found[0].Range
	c.want(strings.Split(string(text), "\n")[at.Start.Line][at.Start.Character:at.End.Character], "foldr")
}

func TestReferencesAndRenameReachClosedFiles(t *testing.T) {
	c := start(t, map[string]string{
		"lib.lam":       "inc n = n + 1\n-- test: inc 1 = 2",
		"deep/user.lam": "import \"../lib.lam\"\nf up = inc (abs up)",
		"other.lam":     "inc = 0\ninc",
	})
	c.open("main.lam", "import \"lib.lam\"\ninc ((\\inc.inc) 1)")
	p := c.at("main.lam", 1, 0)
	p["context"] = object{"includeDeclaration": false}
	c.want(c.locations("textDocument/references", p), "main.lam:1:0-3 user.lam:1:7-10 lib.lam:1:9-12")

	var edit protocol.WorkspaceEdit
	p["newName"] = "next"
	must(t, c.call("textDocument/rename", p, &edit))
	var all []string
	for file, edits := range edit.Changes {
		for _, e := range edits {
			all = append(all, filepath.Base(pathOf(file))+":"+show(e.Range)+" "+e.NewText)
		}
	}
	slices.Sort(all)
	c.want(strings.Join(all, ", "), "lib.lam:0:0-3 next, lib.lam:1:9-12 next, main.lam:1:0-3 next, user.lam:1:7-10 next")

	for name, place := range map[string]string{"up": "user.lam:2:8", "abs": "user.lam:2:13", "f": "user.lam:2:8"} {
		p["newName"] = name
		c.wantPart(fmt.Sprint(c.call("textDocument/rename", p, nil)), place)
	}
}

func TestAHalfWrittenFileGetsAnswers(t *testing.T) {
	c := start(t, nil)
	c.open("a.lam", "import \"missing.lam\"\n-- Twice n.\ndouble n = n + n\nsix = double 3\nf x = (𝜆y. double ")
	var hover protocol.Hover
	must(t, c.call("textDocument/hover", c.at("a.lam", 4, 14), &hover))
	for _, part := range []string{"double n", "Twice n.", `\x.x + x`} {
		c.wantPart(hover.Contents.(*protocol.MarkupContent).Value, part)
	}
	var items []protocol.CompletionItem
	must(t, c.call("textDocument/completion", c.at("a.lam", 4, 19), &items))
	c.want(items[0].Label+" "+items[1].Label, "y x")

	var symbols []protocol.DocumentSymbol
	must(t, c.call("textDocument/documentSymbol", c.at("a.lam", 0, 0), &symbols))
	var outline []string
	for _, s := range symbols {
		outline = append(outline, s.Name+" "+show(s.Range))
	}
	c.want(strings.Join(outline, ", "), "double 2:0-16, six 3:0-14, f 4:0-18")

	c.change("a.lam", "\\input. let first = head input in first")
	must(t, c.call("textDocument/documentSymbol", c.at("a.lam", 0, 0), &symbols))
	c.want(fmt.Sprint(symbols[0].Name, len(symbols)), "first1")
}

func TestSemanticTokens(t *testing.T) {
	c := start(t, nil)
	c.open("a.lam", "f = 𝜆x. map 1 -- λ\n\"a\"")
	var tokens protocol.SemanticTokens
	must(t, c.call("textDocument/semanticTokens/full", c.at("a.lam", 0, 0), &tokens))
	var all []string
	for n := range slices.Chunk(tokens.Data, 5) {
		all = append(all, fmt.Sprint(n[:3], legend.TokenTypes[n[3]], n[4]))
	}
	c.want(strings.Join(all, " "), "[0 0 1]function1 [0 2 1]operator0 [0 2 2]keyword0 [0 2 1]parameter1 [0 1 1]keyword0 "+
		"[0 2 3]function2 [0 4 1]number0 [0 2 4]comment0 [1 0 3]string0")
}

func TestMalformedMessagesGetErrors(t *testing.T) {
	c := connect(t, nil, budget.Limits{Memory: 8 << 20})
	wantCode := func(what string, want jsonrpc2.Code) {
		t.Helper()
		if err := c.response().Err(); codeOf(err) != want {
			t.Errorf("%.80q gave the error %v with code %d, want %d", what, err, codeOf(err), want)
		}
	}
	c.request("textDocument/hover", nil)
	wantCode("a request before initialize", jsonrpc2.ServerNotInitialized)
	c.initialize()
	const call = `{"jsonrpc":"2.0","id":9,"method":`
	for body, code := range map[string]jsonrpc2.Code{
		"":                             jsonrpc2.ParseError,
		"{":                            jsonrpc2.ParseError,
		strings.Repeat("[", 1<<20):     jsonrpc2.ParseError,
		strings.Repeat(" ", 3<<20):     jsonrpc2.InvalidRequest,
		"[]":                           jsonrpc2.InvalidRequest,
		call + `7}`:                    jsonrpc2.InvalidRequest,
		call + `"initialize"}`:         jsonrpc2.InvalidRequest,
		call + `"nothing"}`:            jsonrpc2.MethodNotFound,
		call + `"textDocument/hover"}`: jsonrpc2.InvalidParams,
		call + `"textDocument/hover","params":{}}`:                          jsonrpc2.InvalidParams,
		call + `"textDocument/hover","params":{"position":{"line":"one"}}}`: jsonrpc2.InvalidParams,
	} {
		c.frame(body)
		wantCode(body, code)
	}
	for _, raw := range []string{"Content-Length: many\r\n\r\n{}", "hello\n\n", "Content-Length: 1\r\n\r\n{}"} {
		io.WriteString(c.out, raw)
		wantCode(raw, jsonrpc2.ParseError)
	}
	c.notify("textDocument/didOpen", object{"textDocument": 3})
	c.open("a.lam", "\\x.x")
	c.want(c.locations("textDocument/definition", c.at("a.lam", 1<<31-1, 1<<31-1)), "a.lam:0:1-2")

	must(t, c.call("shutdown", nil, nil))
	c.notify("exit", nil)
	must(t, <-c.ended)
}

// A request that does not end by itself shows that others are answered beside it.
func TestASlowRequestCanBeCancelled(t *testing.T) {
	answers["slow"] = func(r request, _ []byte) (any, error) {
		ctx, cancel := r.budget.Context()
		defer cancel()
		<-ctx.Done()
		return nil, r.budget.Poll()
	}
	t.Cleanup(func() { delete(answers, "slow") })
	c := start(t, nil)
	id := c.request("slow", nil)
	c.open("a.lam", "\\x.x")
	c.want(c.locations("textDocument/definition", c.at("a.lam", 0, 3)), "a.lam:0:1-2")
	c.notify("$/cancelRequest", object{"id": id})
	if r := c.response(); r.ID() != jsonrpc2.NewNumberID(id) || codeOf(r.Err()) != protocol.CodeRequestCancelled {
		t.Errorf("request %d was cancelled, and request %v got %v", id, r.ID(), r.Err())
	}
}

// With no limit on time, the server could not end if an edit or an exit left the test running.
func TestAnEndlessTestIsStopped(t *testing.T) {
	c := start(t, nil)
	c.open("a.lam", "loop n = seq n (loop (1 - n))\n-- test: loop 0 = 0")
	c.diagnostics("a.lam")
	c.notify("textDocument/didSave", object{"textDocument": c.document("a.lam")})
	c.diagnostics("a.lam")
	c.change("a.lam", "nothing")
	c.wantPart(c.diagnostics("a.lam"), "unbound")
	c.out.(io.Closer).Close()
	must(t, <-c.ended)
}

func TestLimitsEndOnlyOneAnswer(t *testing.T) {
	c := connect(t, nil, budget.Limits{Memory: 8 << 20, Output: 2000})
	c.initialize()
	c.open("a.lam", "\\x."+strings.Repeat("x ", 500_000))
	c.wantPart(c.diagnostics("a.lam"), "limit: the check stopped")
	c.change("a.lam", "\\x.x")
	c.wantPart(fmt.Sprint(c.call("textDocument/completion", c.at("a.lam", 0, 3), nil)), "--max-output")
	c.want(c.locations("textDocument/definition", c.at("a.lam", 0, 3)), "a.lam:0:1-2")
}
