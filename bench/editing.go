package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/textproto"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/bench/internal/crossing"
)

// An edit is a body for the definition in the middle of a file, and what the server must say of it.
type edit struct{ name, body, code string }

var edits = []edit{
	{"no mistake", "xs", ""},
	{"a misspelt name", "reverze xs", "unbound"},
	{"an open bracket", "(reverse xs", "syntax"},
}

// editedFile returns a program in which each definition uses the one before, and every fifth has a test.
func editedFile(definitions int, e edit) string {
	bodies := []string{
		`map (\x.x * %[1]d + n) (step%[2]d n xs)`,
		`let kept = filter (\x.x > n) xs in null kept [%[1]d] (step%[2]d (n + 1) kept)`,
		"(n == 0) xs\n    (foldr (\\x rest.cons (max x %[1]d) rest) nil (step%[2]d (n - 1) xs))",
		`append (step%[2]d n (take %[1]d xs)) [length "step %[1]d", n]`,
	}
	var text strings.Builder
	text.WriteString("step0 n xs = xs\n")
	for i := 1; i < definitions; i++ {
		body := fmt.Sprintf(bodies[i%len(bodies)], i, i-1)
		if i == definitions/2 {
			body = fmt.Sprintf("step%d n (%s)", i-1, e.body)
		}
		fmt.Fprintf(&text, "\n-- Stage %d of the pipeline.\nstep%[1]d n xs = %s\n", i, body)
		if i%5 == 0 {
			fmt.Fprintf(&text, "-- test: take 0 (step%d 1 [1, 2]) = nil\n", i)
		}
	}
	fmt.Fprintf(&text, "\nmain = step%d 3 (range 0 10)\n", definitions-1)
	return text.String()
}

// editing measures how long dgoimc lsp takes from the sending of an edit to its diagnostics.
func (r *reporter) editing(ctx context.Context) error {
	table := [][]string{{"Median time to diagnostics", "1,000 definitions", "10,000 definitions", "ratio"}}
	for _, e := range edits {
		var times [2]float64
		for i, definitions := range []int{1000, 10_000} {
			took, err := r.timeEdits(ctx, editedFile(definitions, e), e.code)
			if err != nil {
				return fmt.Errorf("dgoimc lsp, with %s: %w", e.name, err)
			}
			times[i] = took.Seconds() * 1000
		}
		table = append(table, []string{
			e.name, fmt.Sprintf("%.1f ms", times[0]), fmt.Sprintf("%.0f ms", times[1]), fmt.Sprintf("%.1f", times[1]/times[0]),
		})
	}
	fmt.Fprint(r.w, "### The language server\n\n")
	markdown(r.w, table)
	return nil
}

// timeEdits sends a text as an edit several times, each time with one more line.
func (r *reporter) timeEdits(ctx context.Context, text, code string) (median time.Duration, err error) {
	ctx, cancel := context.WithTimeout(ctx, r.timeout)
	defer cancel()
	server := exec.CommandContext(ctx, r.engines[0].(*dgoimc).path, "lsp")
	in, _ := server.StdinPipe() // Start reports any failure
	out, _ := server.StdoutPipe()
	if err := server.Start(); err != nil {
		return 0, err
	}
	defer server.Wait()
	defer in.Close()

	const uri = "untitled:edited"
	replies := bufio.NewReader(out)
	io.WriteString(in, crossing.Opening(uri, "0"))
	if _, err := nextDiagnostics(replies); err != nil {
		return 0, err
	}
	var times []time.Duration
	for version := range 3 * r.runs {
		text += "\n"
		message := crossing.Message(0, "textDocument/didChange", crossing.Object{
			"textDocument": crossing.Object{"uri": uri, "version": version + 2}, "contentChanges": []crossing.Object{{"text": text}},
		})
		start := time.Now()
		io.WriteString(in, message)
		codes, err := nextDiagnostics(replies)
		times = append(times, time.Since(start))
		if err != nil {
			return 0, err
		} else if !slices.Equal(codes, strings.Fields(code)) {
			return 0, fmt.Errorf("the diagnostics are %q, want %q", codes, code)
		}
	}
	slices.Sort(times)
	return times[len(times)/2], nil
}

// nextDiagnostics returns the codes of the next diagnostics that a server publishes.
func nextDiagnostics(replies *bufio.Reader) (codes []string, err error) {
	var m struct {
		Method string
		Params struct{ Diagnostics []struct{ Code string } }
	}
	for m.Method != "textDocument/publishDiagnostics" {
		header, err := textproto.NewReader(replies).ReadMIMEHeader()
		if err != nil {
			return nil, err
		}
		length, _ := strconv.ParseInt(header.Get("Content-Length"), 10, 64)
		if err := json.NewDecoder(io.LimitReader(replies, length)).Decode(&m); err != nil {
			return nil, err
		}
	}
	for _, d := range m.Params.Diagnostics {
		codes = append(codes, d.Code)
	}
	return codes, nil
}
