package main

import (
	"cmp"
	"encoding/json"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func evalCommand() *cobra.Command {
	var p program
	var opts launch.Options
	var byLine bool
	cmd := &cobra.Command{
		Use:   "eval FILE | -e TERM [-- ARG...]",
		Short: "Run at once; needs no Go toolchain",
		Long:  "Eval runs a program at once, as an executable would but with no Go toolchain.\nFree variables are treated as constants.",
		Example: `  dgoimc eval -e '(\x.x x) (\y.y)'
  dgoimc eval -e '(\x.x) (\z.z)' --whnf --trace
  dgoimc eval factorial.lam --as nat
  dgoimc eval fib.lam 20
  dgoimc eval --with course.lc -e 'plus 2 2' --numerals church --as pretty
  dgoimc eval --lines terms.txt --timeout 1s`,
		Args: func(cmd *cobra.Command, args []string) error {
			rest, err := p.checkWithArguments(cmd, args)
			if err = cmp.Or(err, opts.Take(rest), opts.Check()); err == nil && byLine {
				return checkLines(opts)
			}
			return err
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			signal.Ignore(syscall.SIGPIPE) // a closed pipe ends the run, with status 0
			if byLine {
				return evalLines(cmd.Context(), &p, opts)
			}
			b := opts.Budget(cmd.Context())
			ctx, cancel := b.Context() // the time that the libraries take counts too
			defer cancel()
			s, err := p.read(b)
			if err != nil {
				return err
			}
			say := note
			if opts.JSON {
				say = noteAsJSON
			}
			afterError = launch.CatchInterrupt()
			return compiler.Eval(ctx, s, opts, launch.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}, say)
		},
	}
	p.addFlags(cmd)
	cmd.Flags().BoolVar(&byLine, "lines", false, "take each line as a term, in text or binary digits, and print a line for it; limits hold for each")
	addRunFlags(cmd, &opts)
	return cmd
}

// noteAsJSON keeps standard error valid as JSON Lines.
func noteAsJSON(text string) { json.NewEncoder(os.Stderr).Encode(map[string]string{"note": text}) }
