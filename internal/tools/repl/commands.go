package repl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/output"
	"github.com/dgoim/dgoimc/internal/tools/view/viewer"
	"github.com/dgoim/dgoimc/internal/tools/view/watch"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

type command struct {
	name, arguments, help string
	do                    func(s *Session, ctx context.Context, argument string) error
}

func commands() []command {
	return []command{
		{"load", "FILE", "take the definitions of a library or a program", (*Session).load},
		{"save", "FILE", "write all the definitions to a new file", (*Session).save},
		{"list", "[NAME]", "show your definitions, or one of yours or of the prelude's", (*Session).list},
		{"strategy", "[NAME [NODES]]", "need, name, value, value-rl, hybrid, or mixed with --pass or --max-copy", (*Session).strategy},
		{"as", "[KIND]", "print results as term, pretty, none, whnf, nat, int, bool, text or list:KIND", (*Session).as},
		{"stats", "[on|off|TERM]", "print the counts: from now on, or for one term",
			toggle("stats", func(o *launch.Options) *bool { return &o.Stats })},
		{"trace", "[on|off|TERM]", "print each transition: from now on, or for one term",
			toggle("trace", func(o *launch.Options) *bool { return &o.Trace })},
		{"steps", "[TERM]", "print the β-steps of TERM, or the last term", (*Session).steps},
		{"equal", "TERM = TERM", "decide whether two terms are β-equal", (*Session).equal},
		{"explain", "[on|off|TERM]", "say how an error came about: from now on, or for TERM or the last term", (*Session).explain},
		{"view", "[-o FILE] [TERM]", "write a page that steps through TERM, or the last term", (*Session).view},
		{"help", "", "show this", (*Session).help},
		{"quit", "", "leave, as Ctrl-D does", func(*Session, context.Context, string) error { return errQuit }},
	}
}

// command obeys a line that began with a colon. The start of a name is enough.
func (s *Session) command(ctx context.Context, line string) error {
	name, argument := firstWord(line)
	matches := slices.DeleteFunc(commands(), func(c command) bool { return name == "" || !strings.HasPrefix(c.name, name) })
	switch {
	case len(matches) == 0:
		return fmt.Errorf("there is no command %q; :help lists them", ":"+name)
	case len(matches) == 1, name == "e": // :e has always meant :equal
		return matches[0].do(s, ctx, argument)
	}
	return fmt.Errorf(":%s could be :%s or :%s", name, matches[0].name, matches[1].name)
}

// firstWord splits a text after its first word, which may be in quotes.
func firstWord(text string) (word, rest string) {
	if quoted, err := strconv.QuotedPrefix(text); err == nil && text[0] == '"' {
		word, _ = strconv.Unquote(quoted)
		return word, strings.TrimSpace(text[len(quoted):])
	}
	if i := strings.IndexAny(text, " \t"); i >= 0 {
		return text[:i], strings.TrimSpace(text[i:])
	}
	return text, ""
}

func (s *Session) help(context.Context, string) error {
	const row = "  %-26s %s\n"
	fmt.Fprintf(s.Out, row, "TERM", "print its normal form; Ctrl-C stops it")
	fmt.Fprintf(s.Out, row, "NAME = TERM", "define a name, which TERM may use")
	for _, c := range commands() {
		fmt.Fprintf(s.Out, row, ":"+c.name+" "+c.arguments, c.help)
	}
	return nil
}

func (s *Session) list(_ context.Context, name string) error {
	for _, d := range s.Reading.With.Visible() {
		if name == "" || name == d.Name {
			head, body, _ := strings.Cut(d.Source(), "=")
			fmt.Fprintln(s.Out, strings.TrimRight(head, ": \t\n"), "=", strings.TrimSpace(body))
		}
	}
	if name == "" || s.Reading.With.Defines(name) {
		return nil
	}
	for _, d := range frontend.Prelude() {
		if d.Name == name && !s.Reading.NoPrelude {
			fmt.Fprintln(s.Out, name, "=", strings.TrimSpace(d.Text))
			return nil
		}
	}
	return fmt.Errorf("%q is not defined", name)
}

func (s *Session) strategy(_ context.Context, argument string) error {
	if name, rest := firstWord(argument); name != "" {
		chosen, err := s.parseStrategy(name, strings.Fields(rest))
		if err != nil {
			return err
		}
		o := &s.Options
		*o = launch.Options{
			Strategy: name, MaxNodes: chosen.MaxNodes, MaxCopy: chosen.MaxCopy, Pass: chosen.Pass,
			As: o.As, WHNF: o.WHNF, Stats: o.Stats, Trace: o.Trace,
			MaxSteps: o.MaxSteps, MaxMemory: o.MaxMemory, MaxOutput: o.MaxOutput, Timeout: o.Timeout, Seed: o.Seed,
		}
	}
	fmt.Fprintln(s.Out, "--", s.watched().Title())
	return nil
}

// parseStrategy reads what follows the name of a strategy: a budget, and the flags of mixed.
func (s *Session) parseStrategy(name string, words []string) (o launch.Options, err error) {
	if _, err := strategy.Parse(name); err != nil {
		return o, fmt.Errorf("there is no strategy %q: %w", name, err)
	}
	if len(words) > 0 && !strings.HasPrefix(words[0], "--") {
		words[0] = "--max-nodes=" + words[0]
	}
	o.Strategy = name
	wrong := o.Take(words) != nil || o.Check() != nil || len(o.Arguments) > 0
	policy := launch.Options{Strategy: name, MaxNodes: o.MaxNodes, MaxCopy: o.MaxCopy, Pass: o.Pass}
	if wrong || !slices.Equal(o.Args(), policy.Args()) {
		return o, errors.New("hybrid and mixed take a number of nodes, and mixed also --pass NAME and --max-copy N, " +
			"as in :strategy hybrid 1000 or :strategy mixed --pass tree")
	}
	for _, passed := range o.Pass {
		inPrelude := slices.ContainsFunc(frontend.Prelude(), func(d frontend.Definition) bool { return d.Name == passed })
		if !inPrelude && !s.Reading.With.Defines(passed) {
			s.note(passed + " is not defined at the top level, so only a let of that name will be passed")
		}
	}
	return o, nil
}

func (s *Session) as(_ context.Context, kind string) error {
	switch err := (&launch.Options{As: kind}).Check(); {
	case kind == "" || kind == "term" || kind == "whnf":
		s.Options.As, s.Options.WHNF = "", kind == "whnf"
	case err != nil:
		return fmt.Errorf("there is no kind %q: want term, pretty, none, whnf, nat, int, bool, text or list:KIND", kind)
	default:
		s.Options.As, s.Options.WHNF = kind, false
	}
	return nil
}

func toggle(name string, field func(*launch.Options) *bool) func(*Session, context.Context, string) error {
	return func(s *Session, ctx context.Context, argument string) error {
		on := field(&s.Options)
		switch argument {
		case "":
			*on = !*on
		case "on", "off":
			*on = argument == "on"
		default:
			once := s.Options
			*field(&once) = true
			return s.evaluate(ctx, argument, once)
		}
		fmt.Fprintln(s.Out, "--", name, map[bool]string{true: "on", false: "off"}[*on])
		return nil
	}
}

func (s *Session) explain(ctx context.Context, argument string) error {
	if argument == "on" || argument == "off" {
		s.explaining = argument == "on"
		fmt.Fprintln(s.Out, "-- explain", argument)
		return nil
	}
	if argument = cmp.Or(argument, s.lastTerm); argument == "" {
		return errors.New("there is no term to explain yet; give one, as in :explain head nil")
	}
	defer func(was bool) { s.explaining = was }(s.explaining)
	s.explaining = true
	return s.evaluate(ctx, argument, s.Options)
}

func (s *Session) watched() watch.Options {
	o := s.Options
	return watch.Options{
		Fold: true, Seed: o.Seed, MaxSteps: min(o.MaxSteps, viewer.MostSteps),
		Strategy: strategy.Strategy(o.Strategy), MaxNodes: o.MaxNodes, MaxCopy: o.MaxCopy, Pass: o.Pass, PassUnused: true,
	}
}

func (s *Session) view(ctx context.Context, text string) error {
	var file string
	if flag, rest := firstWord(text); flag == "-o" {
		file, text = firstWord(rest)
		if err := s.checkOutput(file); err != nil {
			return err
		}
	}
	if text = cmp.Or(text, s.lastTerm); text == "" {
		return errors.New("there is no term to view yet; give one, as in :view (\\x.x x) (\\y.y)")
	}
	s.lastTerm = text
	parsed, err := s.source(text).Parse(s.budget, s.note)
	if err != nil {
		return err
	}
	o := s.watched()
	o.Input = &asker{ctx: ctx, lines: s.lines}
	s.budget.Memory = cmp.Or(s.budget.Memory, watch.DefaultMemory)
	page, err := viewer.Within(s.budget, watch.Abridge(text), parsed, o)
	if err == nil {
		_, err = s.budget.Spend(len(page.HTML))
	}
	if err != nil {
		return err
	}
	if file == "" {
		f, err := os.CreateTemp("", "dgoimc-*.html")
		if err != nil {
			return err
		}
		file = f.Name()
		f.Close()
	}
	if err := output.Save(file, page.HTML, 0o666); err != nil {
		return err
	}
	if page.Notice != "" {
		s.note(page.Notice)
	}
	path, err := filepath.Abs(file)
	fmt.Fprintf(s.Out, "-- %d steps in %s\n", page.Steps, &url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")})
	return err
}

func (s *Session) checkOutput(name string) error {
	switch {
	case name == "":
		return errors.New("-o needs the name of a file")
	case frontend.HasSourceExtension(name):
		return fmt.Errorf("the output %s has the name of a source file; choose another with -o", name)
	}
	return output.Check(name, "-o", s.loaded())
}
