// Package repl is the interactive loop of dgoimc repl. It reads terms, definitions and
// commands a line at a time, from a terminal or a pipe. The limits apply to each input in turn.
package repl

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// inputName is what messages call a line that was typed.
const inputName = "<input>"

// A Session is the state of one conversation.
type Session struct {
	Options  launch.Options
	Reading  driver.Source // that each input is read like. Its With is the definitions so far
	Out, Err io.Writer

	lines       lineSource
	interactive bool
	budget      *budget.Budget // of the input in hand
	lastTerm    string
	explaining  bool
	saved       []string
}

var errQuit = errors.New("quit")

// Run loads some files, and then obeys its input to the end. An error in a line
// does not end it, but if the input is no terminal, Run then fails at the end.
func (s *Session) Run(in *os.File, files []string) error {
	for _, name := range files {
		s.budget = s.Options.Budget(context.Background())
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

func (s *Session) source(text string) driver.Source {
	return driver.Text(inputName, text).Like(s.Reading)
}

func (s *Session) obey(ctx context.Context, input string) error {
	s.budget = s.Options.Budget(ctx)
	ctx, cancel := s.budget.Context() // for waiting on the user
	defer cancel()
	word := strings.TrimSpace(input)
	if command, ok := strings.CutPrefix(word, ":"); ok {
		return s.command(ctx, command)
	} else if (word == "quit" || word == "exit" || word == "help") && !s.Reading.With.Defines(word) {
		return s.command(ctx, strings.Replace(word, "exit", "quit", 1))
	}
	input = withoutIn(input)
	u, err := s.source(input).Definitions(s.budget)
	if err != nil {
		return err
	}
	if len(u.Terms) > 0 {
		err = s.evaluate(ctx, input, s.Options)
	} else if last := len(u.Definitions) - 1; last >= 0 {
		err = s.noteFreeNames(input, u.Definitions[last].Name, u)
	}
	if u.Form == syntax.Program { // its let is its own
		u = &syntax.Unit{Imported: u.Imported, With: u.With, Dialect: u.Dialect}
	}
	if len(u.Definitions)+len(u.Imported) > 0 {
		s.Reading.With = u
	}
	return err
}

// noteFreeNames parses a new definition as a term, which finds the names that nothing
// defines. The earlier definitions that it mentions have been through this, so they are
// hidden by stubs. Otherwise each input would parse all that it depends on again.
func (s *Session) noteFreeNames(input, name string, u *syntax.Unit) (err error) {
	var stubs strings.Builder
	for scanner, seen := u.Scan(0, len(u.Code)), map[string]bool{}; scanner.Peek().Kind != syntax.EOF; {
		if word := string(scanner.Text(scanner.Next())); !seen[word] && s.Reading.With.Defines(word) {
			seen[word] = true
			stubs.WriteString(word + " = \"\";\n")
		}
	}
	source := s.source(name)
	if source.With = u; stubs.Len() > 0 {
		again := s.source(input)
		if again.With, err = s.source("let " + stubs.String()).Definitions(s.budget); err == nil {
			source.With, err = again.Definitions(s.budget)
		}
		if err != nil { // in this dialect the stubs cannot be written
			source.With = u
		}
	}
	_, err = source.Parse(s.budget, s.note)
	return err
}

func (s *Session) evaluate(ctx context.Context, text string, o launch.Options) (err error) {
	s.lastTerm = text
	o.PassUnused = true // the strategy is for every term of the session
	out := &transcript{w: bufio.NewWriter(s.Out), terminal: s.interactive}
	var stats bytes.Buffer
	streams := launch.Streams{In: &asker{ctx: ctx, lines: s.lines}, Out: out, Err: &stats}
	if !o.Stats {
		streams.Err = struct{ io.Writer }{s.Err} // for debugPrint. The run must not see a terminal, or it would gloss its result
	}
	var result *readback.Form
	inspection := driver.Inspection{Explain: s.explaining, Hint: "To see how the run got there, type :explain."}
	if err := inspection.Check(o); err != nil {
		return err
	}
	if !o.Trace {
		e := driver.Evaluation{Options: o, Streams: streams, Note: s.note, Inspection: inspection}
		result, err = driver.Normalise(s.budget, s.source(text), e)
	} else if parsed, parseErr := s.source(text).Parse(s.budget, s.note); parseErr != nil {
		return parseErr
	} else {
		p := launch.Program{Graph: func() (*graph.Graph, error) { return frontend.Translate(parsed.Term), nil }}
		o.Trace, p.Watch.Transition = false, out.trace
		p.Watch.Form = func(form *readback.Form) { result = form }
		err = launch.Within(s.budget, p, o, streams)
	}
	if out.end(); err == nil && o.As == "" && result != nil {
		if equals := s.recognise(s.budget, result, text); len(equals) > 0 {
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
			return 0, cmp.Or(context.Cause(a.ctx), err)
		}
		a.rest.Reset(line + "\n")
	}
	return a.rest.Read(buffer)
}
