package main

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/internal/output"
	"github.com/dgoim/dgoimc/internal/tools/compare"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

func compareCommand() *cobra.Command {
	var p program
	var plot string
	var asJSON, noTime bool
	opts := launch.Options{MaxSteps: 10_000_000, Strategy: string(strategy.Hybrid)} // the one that takes every flag
	cmd := &cobra.Command{
		Use:   "compare FILE | -e TERM [-- ARG...]",
		Short: "Measure a program under every evaluation strategy",
		Long: `Compare runs a program under each strategy, drops its output, and prints one table of
the costs. Reading the program has the limits once, and then each strategy has them
afresh. A strategy that reaches a limit gets a row that says so.`,
		Example: `  dgoimc compare -e '(\x.\y.y) ((\x.x x) (\x.x x))' --max-steps 10000
  dgoimc compare factorial.lam --max-nodes 2000 --plot factorial.svg`,
		Args: func(cmd *cobra.Command, args []string) (err error) {
			if opts.Arguments, err = p.checkWithPlainArguments(cmd, args); err != nil {
				return err
			}
			if cmd.Flags().Changed("plot") && plot == "" {
				return errors.New("--plot needs the name of a file")
			}
			return opts.Check()
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			say, format := note, compare.Table
			if asJSON {
				say, format = noteAsJSON, compare.JSON
			}
			reading := opts.Budget(cmd.Context())
			stop := enforceTimeout(reading)
			s, err := p.parse(reading, say)
			stop()
			if err == nil && plot != "" {
				err = cmp.Or(checkOutput(plot, "--plot", s), checkSVG(plot))
			}
			if err != nil {
				return err
			}
			rows, err := compare.Run(cmd.Context(), s, compare.Options{Options: opts, Time: !noTime, Curves: plot != ""}, os.Stdin)
			if err != nil {
				return err
			}
			if advice := compare.Advice(rows); advice != "" {
				say(advice)
			}
			if _, err := os.Stdout.Write(format(rows)); err != nil || plot == "" {
				return err
			}
			title := s.Name
			if p.inline {
				title = p.text
			}
			return output.Save(plot, compare.Plot(title, rows), 0o666)
		},
	}
	p.addFlags(cmd)
	cmd.Flags().StringVar(&plot, "plot", "", "draw space against steps in `FILE`, as SVG")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a line of JSON for each strategy, in place of the table")
	cmd.Flags().BoolVar(&noTime, "no-time", false, "leave the times out, so that every run prints the same")
	addSomeRunFlags(cmd, &opts, "max-nodes", "max-steps", "whnf", "as", "io", "seed", "text")
	addLimitFlags(cmd, &opts)
	cmd.Flag("max-nodes").Usage = "let hybrid rewrite while the live graph fits in `N` nodes; by default twice the initial graph"
	cmd.Flag("whnf").Usage = "stop at weak head normal form"
	return cmd
}

// checkSVG refuses a name that promises another format. One with no extension, such as /dev/stdout, promises none.
func checkSVG(name string) error {
	if extension := filepath.Ext(name); extension != "" && !strings.EqualFold(extension, ".svg") {
		return &fault.Error{Kind: fault.Usage, Message: "--plot draws only SVG, so " + name + " must end in .svg"}
	}
	return nil
}
