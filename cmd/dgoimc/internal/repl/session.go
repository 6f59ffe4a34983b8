// Package repl reads terms, definitions and commands a line at a time, from a
// terminal or a pipe.
package repl

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// inputName is what messages call a line that was typed.
const inputName = "<input>"

// A Session is the state of one conversation.
type Session struct {
	Options  launch.Options
	Reading  compiler.Source // that each input is read like. Its With is the definitions so far
	Out, Err io.Writer

	lines       lineSource
	interactive bool
	lastTerm    string
	saved       []string
	normalForms map[meaning]string
}

var errQuit = errors.New("quit")

// Run loads some files, and then obeys its input to the end. An error in a line
// does not end it, but if the input is no terminal, Run then fails at the end.
func (s *Session) Run(in *os.File, files []string) error {
	s.normalForms = map[meaning]string{}
	for _, name := range files {
		if err := s.load(context.Background(), name); err != nil {
			return err
		}
	}
	if s.interactive = isTerminal(in) && isTerminal(os.Stdout); s.interactive {
		if s.Options.As == "" && !s.Options.WHNF {
			s.Options.As = "pretty"
		}
		fmt.Fprintln(s.Out, "Type a term, a definition such as twice = \\f x.f (f x), or :help. Ctrl-D leaves.")
		s.lines = newTerminal(s.complete)
	} else {
		s.lines = newPipe(in)
	}
	defer s.lines.close()

	failures := 0
	for {
		input, err := s.read()
		switch {
		case errors.Is(err, context.Canceled):
			continue
		case errors.Is(err, io.EOF):
			err = errQuit
		case err != nil:
			return fmt.Errorf("cannot read the input: %w", err)
		default:
			err = s.interruptibly(input)
		}
		switch {
		case errors.Is(err, errQuit) && failures > 0 && !s.interactive:
			return fmt.Errorf("%d of the inputs failed", failures)
		case errors.Is(err, errQuit):
			return nil
		case err != nil:
			failures++
			s.report(err)
		}
	}
}

// read returns a line, and those that it goes on in. An empty line ends it in any case.
func (s *Session) read() (string, error) {
	input, err := s.lines.read(context.Background(), "λ> ")
	for err == nil && unfinished(input) {
		var more string
		if more, err = s.lines.read(context.Background(), " | "); errors.Is(err, io.EOF) || err == nil && strings.TrimSpace(more) == "" {
			return input, nil
		}
		input += "\n" + more
	}
	return input, err
}

func (s *Session) interruptibly(input string) error {
	signalled, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	defer context.AfterFunc(signalled, func() { cancel(launch.ErrInterrupted) })()
	err := s.obey(ctx, input)
	if err != nil && !errors.Is(err, launch.ErrInterrupted) && (ctx.Err() != nil || errors.Is(err, context.Canceled)) {
		return launch.ErrInterrupted
	}
	return err
}

func (s *Session) report(err error) {
	switch {
	case errors.Is(err, launch.ErrInterrupted), errors.As(err, new(*frontend.Error)):
		fmt.Fprintln(s.Err, err)
	default:
		fmt.Fprintln(s.Err, "error:", err)
	}
}

func (s *Session) note(text string) { fmt.Fprintln(s.Err, "note:", text) }

func (s *Session) source(text string) compiler.Source {
	return compiler.Text(inputName, text).Like(s.Reading)
}

func (s *Session) obey(ctx context.Context, input string) error {
	word := strings.TrimSpace(input)
	if command, ok := strings.CutPrefix(word, ":"); ok {
		return s.command(ctx, command)
	} else if (word == "quit" || word == "exit" || word == "help") && !s.Reading.With.Defines(word) {
		return s.command(ctx, strings.Replace(word, "exit", "quit", 1))
	}
	input = withoutIn(input)
	u, err := s.source(input).Definitions()
	if err != nil {
		return err
	}
	if len(u.Terms) > 0 {
		err = s.evaluate(ctx, input, s.Options)
	} else if last := len(u.Definitions) - 1; last >= 0 {
		// Parsing a definition whole finds the names that nothing defines.
		whole := s.source(u.Definitions[last].Name)
		whole.With = u
		_, err = whole.Parse(s.note)
	}
	if u.Form == syntax.Program { // its let is its own
		u = &syntax.Unit{Imported: u.Imported, With: u.With, Dialect: u.Dialect}
	}
	if len(u.Definitions)+len(u.Imported) > 0 {
		s.Reading.With = u
	}
	return err
}

func (s *Session) evaluate(ctx context.Context, text string, o launch.Options) (err error) {
	s.lastTerm = text
	out := &transcript{w: bufio.NewWriter(s.Out), terminal: s.interactive}
	var stats bytes.Buffer
	streams := launch.Streams{In: &asker{ctx: ctx, lines: s.lines}, Out: out, Err: &stats}
	if !o.Trace {
		err = compiler.Eval(ctx, s.source(text), o, streams, s.note)
	} else if parsed, parseErr := s.source(text).Parse(s.note); parseErr != nil {
		return parseErr
	} else {
		p := launch.Program{Graph: func() (*graph.Graph, error) { return frontend.Translate(parsed.Term), nil }}
		o.Trace, p.Watch.Transition = false, out.trace
		err = launch.Run(ctx, p, o, streams)
	}
	result := out.end()
	if err == nil && o.As == "" && !o.WHNF && result != "" {
		if equals := s.recognise(ctx, result, text); len(equals) > 0 {
			fmt.Fprintln(s.Out, "-- equals", strings.Join(equals, ", "))
		}
	}
	stats.WriteTo(s.Out)
	return err
}

// An asker gives a program that reads the next lines of the session's own input.
type asker struct {
	ctx   context.Context
	lines lineSource
	rest  strings.Reader
}

func (a *asker) Read(buffer []byte) (int, error) {
	if a.rest.Len() == 0 {
		line, err := a.lines.read(a.ctx, "read> ")
		if err != nil {
			return 0, err
		}
		a.rest.Reset(line + "\n")
	}
	return a.rest.Read(buffer)
}
