// Package lsp is the language server behind dgoimc lsp. It turns the messages of the Language
// Server Protocol into questions for package editor.
//
// One goroutine reads the messages, and applies the edits in their order. Each request, and each
// check of a text, runs beside it with a budget of its own and the buffers as they were then.
package lsp

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"github.com/dgoim/dgoimc/internal/version"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
)

type server struct {
	work  sync.WaitGroup
	turns chan struct{} // holds a value for each request that is being answered

	// Only the goroutine that reads uses these.
	workspace
	initialized, shutDown bool
	checks                map[string]context.CancelFunc // by path

	mutex    sync.Mutex
	out      io.Writer
	requests map[jsonrpc2.ID]context.CancelFunc
}

// mostRequests is how many are answered at once. The rest wait, so that memory stays bounded.
const mostRequests = 4

// Serve answers a client until it says to exit, or until its input ends and all is answered.
// The limits hold for each request, each check of a text and each test. That on memory must be set.
func Serve(ctx context.Context, in io.Reader, out io.Writer, limits budget.Limits) error {
	s := &server{
		out: out, turns: make(chan struct{}, mostRequests), workspace: workspace{limits: limits, buffers: buffers{}},
		checks: map[string]context.CancelFunc{}, requests: map[jsonrpc2.ID]context.CancelFunc{},
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer s.work.Wait()
	const copies = 4 // of a message's text that are held at once
	for reader := bufio.NewReader(in); ; {
		message, err := readMessage(reader, limits.Memory/copies)
		switch {
		case errors.As(err, new(*jsonrpc2.Error)):
			s.send(context.Background(), jsonrpc2.NewResponse(jsonrpc2.ID{}, nil, err))
		case err == io.EOF || err == io.ErrUnexpectedEOF:
			return nil
		case err != nil:
			return err
		}
		switch m := message.(type) {
		case *jsonrpc2.Call:
			s.call(ctx, m)
		case *jsonrpc2.Notification:
			if m.Method() != protocol.MethodExit {
				s.logError(safely(func() error { return s.notice(ctx, m) }))
				continue
			}
			cancel()
			if !s.shutDown {
				return errors.New("the client said to exit before it said to shut down")
			}
			return nil
		}
	}
}

// call starts to answer a request.
func (s *server) call(ctx context.Context, c *jsonrpc2.Call) {
	answer := answers[c.Method()]
	switch {
	case c.Method() == protocol.MethodInitialize && !s.initialized:
		s.reply(c.ID(), func() (any, error) { return s.initialize(c.Params()) })
	case !s.initialized:
		s.refuse(c, jsonrpc2.ServerNotInitialized, "the first request must be initialize")
	case s.shutDown:
		s.refuse(c, jsonrpc2.InvalidRequest, "the server has been shut down")
	case c.Method() == protocol.MethodInitialize:
		s.refuse(c, jsonrpc2.InvalidRequest, "the server is initialized already")
	case c.Method() == protocol.MethodShutdown:
		s.shutDown = true
		s.reply(c.ID(), func() (any, error) { return nil, nil })
	case answer == nil:
		s.refuse(c, jsonrpc2.MethodNotFound, fmt.Sprintf("the server has no method %.100q", c.Method()))
	default:
		ctx, cancel := context.WithCancel(ctx)
		s.track(c.ID(), cancel)
		w := s.workspace
		s.work.Go(func() {
			defer cancel()
			s.reply(c.ID(), func() (any, error) {
				defer s.track(c.ID(), nil)
				return s.inTurn(ctx, func() (any, error) { return answer(w.request(ctx), c.Params()) })
			})
		})
	}
}

// inTurn works out an answer once fewer than mostRequests are at work, unless it is cancelled.
func (s *server) inTurn(ctx context.Context, answer func() (any, error)) (result any, err error) {
	select {
	case s.turns <- struct{}{}:
		defer func() { <-s.turns }()
		result, err = answer()
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		return nil, protocol.ErrRequestCancelled
	}
	return result, err
}

// track records how to cancel a request, or with nil that it has ended.
func (s *server) track(id jsonrpc2.ID, cancel context.CancelFunc) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.requests[id] = cancel
	if cancel == nil {
		delete(s.requests, id)
	}
}

func (s *server) cancel(p *protocol.CancelParams) {
	var id jsonrpc2.ID
	switch given := p.ID.(type) {
	case protocol.Integer:
		id = jsonrpc2.NewNumberID(int64(given))
	case protocol.String:
		id = jsonrpc2.NewStringID(string(given))
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if cancel := s.requests[id]; cancel != nil {
		cancel()
	}
}

func (s *server) initialize(params []byte) (*protocol.InitializeResult, error) {
	p, err := decode[protocol.InitializeParams](params)
	if err != nil {
		return nil, err
	}
	s.initialized = true
	s.configure(p)
	yes := protocol.Boolean(true)
	return &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: "dgoimc", Version: protocol.NewOptional(version.String())},
		Capabilities: protocol.ServerCapabilities{
			PositionEncoding: s.encoding,
			TextDocumentSync: &protocol.TextDocumentSyncOptions{
				OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindFull), Save: yes,
			},
			DefinitionProvider:     yes,
			ReferencesProvider:     yes,
			RenameProvider:         yes,
			DocumentSymbolProvider: yes,
			HoverProvider:          yes,
			CompletionProvider:     &protocol.CompletionOptions{},
			SemanticTokensProvider: &protocol.SemanticTokensOptions{Legend: legend, Full: yes},
		},
	}, nil
}

// notice acts on a notification. The protocol says to ignore one that is unknown or comes too soon.
func (s *server) notice(ctx context.Context, n *jsonrpc2.Notification) error {
	if !s.initialized {
		return nil
	}
	switch n.Method() {
	case protocol.MethodCancelRequest:
		return with(n, s.cancel)
	case protocol.MethodTextDocumentDidOpen:
		return with(n, func(p *protocol.DidOpenTextDocumentParams) {
			s.edit(ctx, p.TextDocument.URI, p.TextDocument.Version, p.TextDocument.Text)
		})
	case protocol.MethodTextDocumentDidChange:
		return with(n, func(p *protocol.DidChangeTextDocumentParams) { s.change(ctx, p) })
	case protocol.MethodTextDocumentDidSave:
		return with(n, func(p *protocol.DidSaveTextDocumentParams) { s.checkFrom(ctx, pathOf(p.TextDocument.URI), true) })
	case protocol.MethodTextDocumentDidClose:
		return with(n, func(p *protocol.DidCloseTextDocumentParams) { s.close(ctx, p.TextDocument.URI) })
	}
	return nil
}

// with calls a function with the parameters of a notification.
func with[P any](n *jsonrpc2.Notification, act func(*P)) error {
	p, err := decode[P](n.Params())
	if err != nil {
		return fault.Labelled(n.Method(), err)
	}
	act(p)
	return nil
}

func decode[P any](params []byte) (*P, error) {
	p := new(P)
	if err := protocol.Unmarshal(params, p); err != nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "the parameters are malformed: %.200v", err)
	}
	return p, nil
}

// safely turns a panic into an error, so that a fault in one answer does not end the server.
func safely(do func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fault.Panic(value)
		}
	}()
	return do()
}

// reply sends the response to a request.
func (s *server) reply(id jsonrpc2.ID, answer func() (any, error)) {
	var body []byte
	err := safely(func() error {
		result, err := answer()
		if err == nil {
			body, err = s.encode(result)
		}
		return err
	})
	if err != nil && !errors.As(err, new(*jsonrpc2.Error)) {
		err = jsonrpc2.NewError(jsonrpc2.Code(protocol.LSPErrorCodesRequestFailed), err.Error())
	}
	s.send(context.Background(), jsonrpc2.NewResponse(id, body, err))
}

func (s *server) refuse(c *jsonrpc2.Call, code jsonrpc2.Code, reason string) {
	s.reply(c.ID(), func() (any, error) { return nil, jsonrpc2.NewError(code, reason) })
}

// encode returns a value as JSON, if that is within the limit on output.
func (s *server) encode(value any) ([]byte, error) {
	body, err := protocol.Marshal(value)
	if err == nil {
		_, err = budget.New(context.Background(), s.limits).Spend(len(body))
	}
	if err != nil {
		return nil, err
	}
	return body, nil
}

// logError tells the client of an error that is the answer to no request.
func (s *server) logError(err error) {
	if err != nil {
		body, _ := protocol.Marshal(&protocol.LogMessageParams{Type: protocol.MessageTypeError, Message: err.Error()})
		s.send(context.Background(), jsonrpc2.NewNotification(protocol.MethodWindowLogMessage, body))
	}
}

// send writes a message, unless its context has ended. It ignores an error, since a client
// that has gone also closes the server's input.
func (s *server) send(ctx context.Context, m jsonrpc2.Message) {
	body := jsonrpc2.AppendMessage(nil, m)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if ctx.Err() == nil {
		fmt.Fprintf(s.out, "Content-Length: %d\r\n\r\n%s", len(body), body)
	}
}
