package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/output"
	"github.com/dgoim/dgoimc/internal/tools/view/viewer"
	"github.com/dgoim/dgoimc/internal/tools/view/watch"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

func viewCommand() *cobra.Command {
	var w watched
	cmd := &cobra.Command{
		Use:   "view FILE | -e TERM [-o OUT] [-- ARG...]",
		Short: "Record a run as a page that steps through it",
		Long: `View runs a program to its weak head normal form in the exact gear, and writes
one HTML file that replays the run, forward and back. The page works offline.
With --normal-form the run goes on under the λs, and ends with the whole result.`,
		Example: `  dgoimc view -e '(\x.x x) (\y.y)' -o run.html
  dgoimc view numerals.lam --normal-form
  dgoimc view factorial.lam --strategy value`,
		Args: func(cmd *cobra.Command, args []string) error {
			if w.options.MaxSteps < 1 || w.options.MaxSteps > viewer.MostSteps {
				return fmt.Errorf("--max-steps must be from 1 to %d", viewer.MostSteps)
			}
			if w.options.NormalForm && strategy.Strategy(w.run.Strategy).Passes() {
				return errors.New("--normal-form needs a strategy that only rewrites: need, value or value-rl")
			}
			w.options.Fold = !w.unfolded
			return w.check(cmd, args)
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			unnamed := w.output == ""
			if unnamed {
				w.output = w.stem() + ".html"
			}
			var page *viewer.Page
			err := w.produce(cmd.Context(), func(b *budget.Budget, source *frontend.Source) (_ []byte, err error) {
				if page, err = viewer.Within(b, w.title(), source, w.options); err != nil {
					return nil, err
				}
				return page.HTML, nil
			})
			if err != nil {
				return err
			}
			if page.Notice != "" {
				note(page.Notice)
			}
			if unnamed {
				note("wrote " + w.output)
			}
			return nil
		},
	}
	w.addFlags(cmd, "write the page to `OUT`, or with - to standard output; by default FILE's name with .html")
	cmd.Flags().Uint64Var(&w.options.MaxSteps, "max-steps", viewer.DefaultMaxSteps, "cut the run after `N` transitions")
	cmd.Flags().BoolVar(&w.options.NormalForm, "normal-form", false, "go on under the λs, to the normal form")
	cmd.Flags().BoolVar(&w.unfolded, "unfolded", false, "draw every definition in full, the unused ones too")
	return cmd
}

// A watched program is one that graph or view draws.
type watched struct {
	program
	output   string
	unfolded bool
	run      launch.Options
	options  watch.Options
}

func (w *watched) addFlags(cmd *cobra.Command, outputUsage string) {
	cmd.Flags().StringVarP(&w.output, "output", "o", "", outputUsage)
	w.program.addFlags(cmd)
	addSomeRunFlags(cmd, &w.run, "strategy", "max-nodes", "max-copy", "pass", "seed", "text")
	addLimitFlags(cmd, &w.run)
	cmd.Flag("max-memory").Usage = "stop at `SIZE` of memory, such as 512MiB; by default " + budget.FormatSize(watch.DefaultMemory)
	cmd.Flag("max-output").Usage = "write nothing if it would take more than `SIZE`, such as 1MiB; 0 for no limit"
	cmd.Flags().IntVar(&w.options.MaxDrawn, "max-drawn", watch.DefaultMaxDrawn, "draw no graph of more than `N` nodes")
}

func (w *watched) check(cmd *cobra.Command, args []string) error {
	var err error
	if w.run.Arguments, err = w.checkWithPlainArguments(cmd, args); err != nil {
		return err
	}
	switch {
	case w.options.MaxDrawn < 1 || w.options.MaxDrawn > watch.MostDrawn:
		return fmt.Errorf("--max-drawn must be from 1 to %d", watch.MostDrawn)
	case frontend.HasSourceExtension(w.output):
		return errors.New("the output " + w.output + " has the name of a source file; choose another with -o")
	}
	w.options.Strategy, w.options.MaxNodes, w.options.Seed = strategy.Strategy(w.run.Strategy), w.run.MaxNodes, w.run.Seed
	w.options.MaxCopy, w.options.Pass, w.options.Input = w.run.MaxCopy, w.run.Pass, os.Stdin
	return w.run.Check()
}

// stem is the name of an output that -o does not give, less its extension.
func (w *watched) stem() string {
	if w.inline || w.file == "-" {
		return "run"
	}
	return strings.TrimSuffix(filepath.Base(w.file), filepath.Ext(w.file))
}

func (w *watched) title() string {
	switch {
	case w.inline:
		return watch.Abridge(w.text)
	case w.file == "-":
		return "<stdin>"
	}
	return filepath.Base(w.file)
}

// produce reads the program, draws it and writes the result, all within one budget.
// Half a picture or page is of no use, so after a limit it writes nothing.
func (w *watched) produce(ctx context.Context, draw func(*budget.Budget, *frontend.Source) ([]byte, error)) error {
	w.run.MaxMemory = cmp.Or(w.run.MaxMemory, watch.DefaultMemory)
	b := w.run.Budget(ctx)
	stop := enforceTimeout(b)
	var data []byte
	source, err := w.open(b)
	if err == nil {
		data, err = draw(b, source)
	}
	if stop(); err == nil {
		_, err = b.Spend(len(data))
	}
	if err != nil {
		return err
	}
	if w.output != "-" {
		return output.Save(w.output, data, 0o666)
	}
	_, err = os.Stdout.Write(data)
	return err
}

// open parses the program, and checks the output before any work is done.
func (w *watched) open(b *budget.Budget) (*frontend.Source, error) {
	source, err := w.parse(b, note)
	if err != nil {
		return nil, err
	}
	takeStated(&w.run, source)
	if w.options.Arguments, err = w.run.Values(); err == nil && w.output != "-" {
		err = checkOutput(w.output, "-o", source)
	}
	return source, err
}
