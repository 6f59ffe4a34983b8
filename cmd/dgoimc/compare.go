package main

import (
	"cmp"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/internal/output"
	"github.com/dgoim/dgoimc/internal/tools/compare"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func compareCommand() *cobra.Command {
	var p program
	var plot string
	var asJSON, asCSV, noTime bool
	o := compare.Options{Options: launch.Options{MaxSteps: 10_000_000}}
	opts := &o.Options
	cmd := &cobra.Command{
		Use:   "compare FILE | -e TERM [-- ARG...]",
		Short: "Measure a program under every evaluation strategy",
		Long: `Compare runs a program under each strategy, drops its output, and prints one table of
the costs. Reading the program has the limits once, and then each strategy has them
afresh. A strategy that reaches a limit gets a row that says so. Lists of strategies
or of budgets make a sweep, with a row for each value.`,
		Example: `  dgoimc compare -e '(\x.\y.y) ((\x.x x) (\x.x x))' --max-steps 10000
  dgoimc compare factorial.lam --max-nodes 2000 --plot factorial.svg
  dgoimc compare tree.lam --strategy need,hybrid,mixed --max-nodes 500,1000,2000 --plot sweep.tex`,
		Args: func(cmd *cobra.Command, args []string) (err error) {
			if opts.Arguments, err = p.checkWithPlainArguments(cmd, args); err != nil {
				return err
			}
			if cmd.Flags().Changed("plot") && plot == "" {
				return errors.New("--plot needs the name of a file")
			}
			if asJSON && asCSV {
				return errors.New("--json and --csv conflict: each says how to print the rows")
			}
			return o.Check()
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			say, format := note, compare.Table
			if asJSON {
				say, format = noteAsJSON, compare.JSON
			} else if asCSV {
				format = compare.CSV
			}
			reading := opts.Budget(cmd.Context())
			stop := enforceTimeout(reading)
			s, err := p.parse(reading, say)
			stop()
			if err == nil && plot != "" {
				err = cmp.Or(checkOutput(plot, "--plot", s), compare.CheckPlot(plot))
			}
			if err != nil {
				return err
			}
			o.Time, o.Curves = !noTime, plot != "" && o.PlotsCurves(plot)
			o.Live = asJSON || asCSV || o.Chosen() || plot != "" && !o.Curves
			rows, err := compare.Run(cmd.Context(), s, o, os.Stdin)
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
			return output.Save(plot, o.Draw(plot, title, rows), 0o666)
		},
	}
	p.addFlags(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&o.Strategies, "strategy", nil, "run only this `LIST` of need, name, value, value-rl, hybrid and mixed")
	flags.StringSliceVar(&o.Nodes, "max-nodes", nil, "run hybrid and mixed with each budget in `LIST`; for hybrid, by default twice the initial graph")
	flags.StringSliceVar(&o.Copies, "max-copy", nil, "run mixed with each size in `LIST` as that of the largest box to copy")
	flags.StringVar(&plot, "plot", "", "draw space against steps in `FILE`: .svg, .tex for pgfplots, or the points as .csv")
	flags.BoolVar(&asJSON, "json", false, "print a line of JSON for each run, in place of the table")
	flags.BoolVar(&asCSV, "csv", false, "print a line of CSV for each run, in place of the table")
	flags.BoolVar(&noTime, "no-time", false, "leave the times out, so that every run prints the same")
	addSomeRunFlags(cmd, opts, "pass", "max-steps", "whnf", "as", "io", "seed", "text")
	addLimitFlags(cmd, opts)
	cmd.Flag("whnf").Usage = "stop at weak head normal form"
	return cmd
}
