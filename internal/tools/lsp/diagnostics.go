package lsp

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/dgoim/dgoimc/internal/tools/editor"
	"github.com/dgoim/dgoimc/internal/tools/suite"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// This file keeps the buffers up to date, and publishes their problems.

func (s *server) change(ctx context.Context, p *protocol.DidChangeTextDocumentParams) {
	for _, change := range p.ContentChanges {
		if whole, ok := change.(*protocol.TextDocumentContentChangeWholeDocument); ok {
			s.edit(ctx, p.TextDocument.URI, p.TextDocument.Version, whole.Text)
		} else {
			s.logError(errors.New("a change must hold the whole text, as the server's capabilities say"))
		}
	}
}

// edit gives a buffer a new text.
func (s *server) edit(ctx context.Context, u uri.URI, version int32, text string) {
	// The parser drops a byte-order mark, but the client counts it. A zero-width space is as wide.
	if rest, ok := strings.CutPrefix(text, "\ufeff"); ok {
		text = "\u200b" + rest
	}
	s.buffers = s.buffers.set(pathOf(u), buffer{u, version, text})
	s.checkFrom(ctx, pathOf(u), false)
}

func (s *server) close(ctx context.Context, u uri.URI) {
	s.buffers = maps.Clone(s.buffers)
	delete(s.buffers, pathOf(u))
	s.checkFrom(ctx, pathOf(u), false)
	s.publish(ctx, &protocol.PublishDiagnosticsParams{URI: u, Diagnostics: []protocol.Diagnostic{}})
}

// checkFrom checks a buffer again, and those that may import it. It cancels their earlier
// checks, which can then publish nothing more.
func (s *server) checkFrom(ctx context.Context, changed string, withTests bool) {
	restart := func(path string) {
		if cancel := s.checks[path]; cancel != nil {
			cancel()
			delete(s.checks, path)
		}
		if _, open := s.buffers[path]; open {
			ctx, cancel := context.WithCancel(ctx)
			s.checks[path] = cancel
			w := s.workspace
			s.work.Go(func() { s.logError(safely(func() error { return s.check(ctx, w, path, withTests) })) })
		}
	}
	restart(changed)
	for path := range s.buffers {
		if path != changed && s.request(ctx).mayImport(path) {
			restart(path)
		}
	}
}

// check publishes the problems of a buffer. If it runs the tests, it publishes again after each that fails.
func (s *server) check(ctx context.Context, w workspace, path string, withTests bool) error {
	r, b := w.request(ctx), w.buffers[path]
	report := &protocol.PublishDiagnosticsParams{
		URI: b.uri, Version: protocol.NewOptional(b.version), Diagnostics: []protocol.Diagnostic{},
	}
	d, err := r.open(path)
	var problems []editor.Problem
	var ruler *ruler
	if err == nil {
		problems, err = d.Problems()
		ruler = r.ruler(d.Text)
	}
	for _, p := range problems {
		report.Diagnostics = append(report.Diagnostics, diagnostic(p, ruler.span(p.Span)))
	}
	if err != nil {
		stopped := editor.Problem{Check: "limit", Message: "the check stopped: " + err.Error()}
		report.Diagnostics = append(report.Diagnostics, diagnostic(stopped, protocol.Range{}))
	}
	s.publish(ctx, report)
	if err != nil || !withTests {
		return nil
	}

	source, err := r.source(path)
	if err != nil {
		return err
	}
	tests, err := suite.Load(budget.New(ctx, w.limits), source)
	if err != nil && !slices.ContainsFunc(problems, editor.Problem.IsError) {
		tests = []suite.Test{suite.Broken(path, err)}
	}
	for _, t := range tests {
		if ctx.Err() != nil || len(report.Diagnostics) >= len(problems)+editor.MostProblems {
			break
		}
		result := t.Run(budget.New(ctx, w.limits))
		failure := d.Failure(result)
		marked := func(p editor.Problem) bool { return p.IsError() && failure.Start <= p.Start && p.Start <= failure.End }
		if result.Status != suite.Pass && !slices.ContainsFunc(problems, marked) {
			report.Diagnostics = append(report.Diagnostics, diagnostic(failure, ruler.span(failure.Span)))
			s.publish(ctx, report)
		}
	}
	return nil
}

func diagnostic(p editor.Problem, at protocol.Range) protocol.Diagnostic {
	d := protocol.Diagnostic{
		Range: at, Severity: protocol.DiagnosticSeverityWarning,
		Source: protocol.NewOptional("dgoimc"), Code: protocol.String(p.Check), Message: protocol.String(p.Message),
	}
	if p.IsError() {
		d.Severity = protocol.DiagnosticSeverityError
	}
	return d
}

func (s *server) publish(ctx context.Context, report *protocol.PublishDiagnosticsParams) {
	body, err := s.encode(report)
	if err != nil {
		s.logError(err)
		return
	}
	s.send(ctx, jsonrpc2.NewNotification(protocol.MethodTextDocumentPublishDiagnostics, body))
}
