package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/dgoim/dgoimc/internal/tools/steps"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func stepsCommand() *cobra.Command {
	var p program
	var o steps.Options
	var limits launch.Options
	cmd := &cobra.Command{
		Use:   "steps FILE | -e TERM",
		Short: "Print the β-steps to the normal form",
		Long: `Steps prints the reduction of a term to its normal form, a term to a line. A defined name
stays a name until it is needed. Unfolding it is a step, and so is an operator.`,
		Example: `  dgoimc steps -e '(\x.x x) (\y.y)'
  dgoimc steps --with numerals.lam -e 'plus two two' --order applicative --latex
  dgoimc steps -e 'S K K' --proof > skk.lc`,
		Args: func(cmd *cobra.Command, args []string) error {
			switch {
			case o.Order != steps.Normal && o.Order != steps.Applicative && o.Order != steps.Need:
				return errors.New("--order must be normal, applicative or need")
			case o.JSON && o.LaTeX:
				return errors.New("--json and --latex conflict: each says how to print the steps")
			case o.Proof && (o.JSON || o.LaTeX):
				return errors.New("--proof conflicts with --json and --latex: each says how to print the steps")
			case o.Order == steps.Need && (o.Proof || o.Eta):
				return errors.New("--order need conflicts with --proof and --eta, which are about terms with no sharing")
			}
			return p.check(cmd, args)
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			b := limits.Budget(cmd.Context())
			defer enforceTimeout(b)()
			s, err := p.parse(b, note)
			if err != nil {
				return err
			}
			o.Highlight = term.IsTerminal(int(os.Stdout.Fd())) && os.Getenv("NO_COLOR") == ""
			return steps.Within(b, os.Stdout, s, o)
		},
	}
	p.addFlags(cmd)
	cmd.Flags().StringVar((*string)(&o.Order), "order", "normal", "the `ORDER`: normal is leftmost outermost, applicative leftmost innermost, and need the machine's")
	cmd.Flags().BoolVar(&o.Eta, "eta", false, "go on from the β-normal form with η-steps, from \\x.f x to f")
	cmd.Flags().BoolVar(&o.Proof, "proof", false, "print the definitions and a block in elsa's notation, which dgoimc test checks")
	cmd.Flags().BoolVar(&o.JSON, "json", false, "print a line of JSON for each term")
	cmd.Flags().BoolVar(&o.LaTeX, "latex", false, "print an align* for LaTeX")
	cmd.Flags().Uint64Var(&o.MaxSteps, "max-steps", steps.DefaultMaxSteps, "stop after `N` steps; 0 for no limit")
	addLimitFlags(cmd, &limits)
	return cmd
}
