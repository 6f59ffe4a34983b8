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
	cmd := &cobra.Command{
		Use:   "eval FILE | -e TERM [-- ARG...]",
		Short: "Run at once in the exact gear; needs no Go toolchain",
		Long:  "Eval runs a program at once in the exact gear, with no Go toolchain.\nFree variables are treated as constants.",
		Example: `  dgoimc eval -e '(\x.x x) (\y.y)'
  dgoimc eval -e '(\x.x) (\z.z)' --whnf --trace
  dgoimc eval factorial.lam --as nat
  dgoimc eval fib.lam 20`,
		Args: func(cmd *cobra.Command, args []string) error {
			rest, err := p.checkWithArguments(cmd, args)
			return cmp.Or(err, opts.Take(rest), opts.Check())
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			s, err := p.read()
			if err != nil {
				return err
			}
			say := note
			if opts.JSON {
				say = noteAsJSON
			}
			signal.Ignore(syscall.SIGPIPE) // a closed pipe ends the run, with status 0
			return compiler.Eval(cmd.Context(), s, opts, launch.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}, say)
		},
	}
	p.addFlags(cmd)
	addRunFlags(cmd, &opts)
	return cmd
}

// noteAsJSON keeps standard error valid as JSON Lines.
func noteAsJSON(text string) { json.NewEncoder(os.Stderr).Encode(map[string]string{"note": text}) }
