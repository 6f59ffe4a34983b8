package main

import (
	"encoding/json"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func evalCommand() *cobra.Command {
	var text string
	var opts launch.Options
	cmd := &cobra.Command{
		Use:   "eval FILE | -e TERM",
		Short: "Run at once in the exact gear; needs no Go toolchain",
		Long:  "Eval runs a program at once in the exact gear, with no Go toolchain.\nFree variables are treated as constants.",
		Example: `  dgoimc eval -e '(\x.x x) (\y.y)'
  dgoimc eval -e '(\x.x) (\z.z)' --whnf --trace
  dgoimc eval factorial.lam --as nat`,
		Args: func(cmd *cobra.Command, args []string) error {
			switch inline := cmd.Flags().Changed("term"); {
			case inline == (len(args) > 0):
				return errors.New("give either a FILE or -e TERM")
			case len(args) > 1:
				return oneFile(args)
			}
			return opts.Check()
		},
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			s := compiler.Text("<term>", text)
			if len(args) > 0 {
				if s, err = compiler.ReadFile(args[0]); err != nil {
					return err
				}
			}
			say := note
			if opts.JSON {
				say = noteAsJSON
			}
			signal.Ignore(syscall.SIGPIPE) // a closed pipe ends the run, with status 0
			return compiler.Eval(cmd.Context(), s, opts, launch.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}, say)
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVarP(&text, "term", "e", "", "run `TERM`, which is .lam text, in place of a file")
	addRunFlags(cmd, &opts)
	return cmd
}

// noteAsJSON keeps standard error valid as JSON Lines.
func noteAsJSON(text string) { json.NewEncoder(os.Stderr).Encode(map[string]string{"note": text}) }
