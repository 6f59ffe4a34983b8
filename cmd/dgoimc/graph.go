package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/tools/view/diagram"
	"github.com/dgoim/dgoimc/internal/tools/view/watch"
	"github.com/dgoim/dgoimc/runtime/budget"
)

func graphCommand() *cobra.Command {
	var w watched
	var step uint64
	var format string
	var tromp bool
	cmd := &cobra.Command{
		Use:   "graph FILE | -e TERM [-o OUT] [-- ARG...]",
		Short: "Draw the graph and the token, as SVG or DOT",
		Long: `Graph draws a program's initial graph as the paper does, or the state of the
machine after some transitions. It needs no Graphviz. With --diagram it draws the
program's term instead, as one of Tromp's lambda diagrams.`,
		Example: `  dgoimc graph -e '(\x.x x) (\y.y)' -o g.svg
  dgoimc graph factorial.lam --step 40 -o g.dot
  dgoimc graph --diagram -e '\f x.f (f x)' -o two.svg`,
		Args: func(cmd *cobra.Command, args []string) error {
			if w.output = cmp.Or(w.output, "-"); format == "" && w.output != "-" {
				format = strings.ToLower(strings.TrimPrefix(filepath.Ext(w.output), "."))
			} else if format == "" {
				format = "svg"
			}
			if format != "svg" && format != "dot" {
				return errors.New("the format must be svg or dot: give it as the extension of -o, or with --to")
			}
			if err := w.check(cmd, args); err != nil || !tromp {
				return err
			}
			for _, name := range []string{"step", "strategy", "max-nodes", "max-copy", "pass", "max-drawn", "seed"} {
				if cmd.Flags().Changed(name) {
					return fmt.Errorf("--diagram and --%s conflict: a diagram shows the term, and not the machine", name)
				}
			}
			if format != "svg" {
				return errors.New("--diagram draws only SVG")
			} else if len(w.run.Arguments) > 0 {
				return errors.New("--diagram takes no arguments: write them in the term")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			return w.produce(cmd.Context(), func(b *budget.Budget, source *frontend.Source) ([]byte, error) {
				if tromp {
					return diagram.Program(b, source.Term)
				}
				f, err := watch.After(b, source, w.options, step)
				if err != nil {
					return nil, err
				}
				if f.Step < step {
					note(fmt.Sprintf("the run ends at step %d, which is drawn", f.Step))
				}
				if format == "dot" {
					return f.DOT(f.Marks, f.Caption()), nil
				}
				return f.SVG(f.Marks, f.Caption()), nil
			})
		},
	}
	w.addFlags(cmd, "write the picture to `OUT`, which ends in .svg or .dot; by default to standard output")
	cmd.Flags().StringVar(&format, "to", "", "the `FORMAT`, svg or dot, whatever OUT is called")
	cmd.Flags().Uint64Var(&step, "step", 0, "draw the state after `N` transitions")
	cmd.Flags().BoolVar(&tromp, "diagram", false, "draw the term as a lambda diagram, with its definitions written out")
	return cmd
}
