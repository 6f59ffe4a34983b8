package main

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/internal/tools/lockstep"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func checkCommand() *cobra.Command {
	var p program
	var trace, normalForm bool
	// The whole graph is looked at after every step, so the limit is low.
	opts := launch.Options{MaxSteps: 10_000}
	cmd := &cobra.Command{
		Use:   "check FILE | -e TERM",
		Short: "Test the paper's theorems on a term",
		Long: `Check runs a closed, pure term to weak head normal form on the paper's storeless
abstract machine (SAM) and on the DGoIM, in lock step. After each step it verifies the
weak simulation, that the graph is well-boxed, and that the history is the path from
the root. Then it reports the cost bounds.`,
		Example: `  dgoimc check -e '(\x.x x) (\y.y)' --trace
  dgoimc check factorial.lam --max-steps 100000`,
		Args: p.check,
		RunE: func(cmd *cobra.Command, _ []string) error {
			b := opts.Budget(cmd.Context())
			defer enforceTimeout(b)()
			s, err := p.parse(b, func(string) {}) // a free variable is an error here
			if err != nil {
				return err
			}
			o := lockstep.Options{MaxSteps: opts.MaxSteps, NormalForm: normalForm}
			if trace {
				o.Trace = os.Stderr
			}
			report, err := lockstep.Check(b, s, o)
			if report != nil {
				err = cmp.Or(err, report.Write(b.Writer(os.Stdout)))
			}
			return err
		},
	}
	p.addFlags(cmd)
	cmd.Flags().BoolVar(&trace, "trace", false, "print each SAM configuration beside its transitions, on standard error")
	cmd.Flags().BoolVar(&normalForm, "normal-form", false, "go on under the λs, to the normal form")
	addSomeRunFlags(cmd, &opts, "max-steps")
	addLimitFlags(cmd, &opts)
	return cmd
}
