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
	"io/fs"
	"os"
	"os/signal"
	"strings"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// inputName is what messages call a line that was typed.
const inputName = "<input>"

// A Session is the state of one conversation.
type Session struct {
	Options                 launch.Options
	NoPrelude, FullLaziness bool
	Out, Err                io.Writer

	scope
	lines       lineSource
	loaded      []fs.FileInfo
	lastTerm    string
	normalForms map[meaning]string
}

var errQuit = errors.New("quit")

// Run loads some files, and then obeys its input to the end. An error in a line
// does not end it, but if the input is no terminal, Run then fails at the end.
func (s *Session) Run(in *os.File, files []string) error {
	s.scope, s.normalForms = s.clone(), map[meaning]string{}
	for _, name := range files {
		if err := s.load(context.Background(), name); err != nil {
			return err
		}
	}
	interactive := isTerminal(in) && isTerminal(os.Stdout)
	if interactive {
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
		case errors.Is(err, errQuit) && failures > 0 && !interactive:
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
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	err := s.obey(ctx, input)
	if err != nil && ctx.Err() != nil {
		return context.Canceled
	}
	return err
}

func (s *Session) report(err error) {
	switch {
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(s.Err, "interrupted")
	case errors.As(err, new(*frontend.Error)):
		fmt.Fprintln(s.Err, err)
	default:
		fmt.Fprintln(s.Err, "error:", err)
	}
}

func (s *Session) note(text string) { fmt.Fprintln(s.Err, "note:", text) }

func (s *Session) obey(ctx context.Context, input string) error {
	if command, ok := strings.CutPrefix(strings.TrimSpace(input), ":"); ok {
		return s.command(ctx, command)
	}
	o := split(inputName, input, false)
	l := loader{scope: s.clone()}
	if err := l.add(o, "."); err != nil {
		return err
	}
	s.scope, s.loaded = l.scope, append(s.loaded, l.files...)
	if len(o.definitions) > 0 {
		// Parsing the last definition whole finds the names that nothing defines.
		d := o.definitions[len(o.definitions)-1]
		if _, err := s.parse(link(typed(d.name), o.definitions), s.note); err != nil {
			return err
		}
	}
	if o.term == nil {
		return nil
	}
	return s.evaluate(ctx, *o.term, s.Options)
}

// prepare parses a term with the definitions that it needs.
func (s *Session) prepare(t passage) (*frontend.Source, error) {
	needs, err := s.needs(t)
	if err != nil {
		return nil, err
	}
	s.lastTerm = t.text
	return s.parse(link(t, needs), s.note)
}

func (s *Session) evaluate(ctx context.Context, t passage, o launch.Options) error {
	parsed, err := s.prepare(t)
	if err != nil {
		return err
	}
	out := &transcript{w: bufio.NewWriter(s.Out)}
	var stats bytes.Buffer
	streams := launch.Streams{In: &asker{ctx: ctx, lines: s.lines}, Out: out, Err: &stats}
	if o.Trace {
		p := launchable(parsed)
		o.Trace, p.Watch.Transition = false, out.trace
		err = launch.Run(ctx, p, o, streams)
	} else {
		err = compiler.EvalParsed(ctx, parsed, o, streams)
	}
	result := out.end()
	if err == nil && o.As == "" && !o.WHNF && result != "" {
		if equals := s.recognise(ctx, result, t.text); len(equals) > 0 {
			fmt.Fprintln(s.Out, "-- equals", strings.Join(equals, ", "))
		}
	}
	stats.WriteTo(s.Out)
	return err
}

func launchable(parsed *frontend.Source) launch.Program {
	return launch.Program{Graph: func() (*graph.Graph, error) { return frontend.Translate(parsed.Term), nil }}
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
