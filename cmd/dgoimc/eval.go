package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func evalCommand() *cobra.Command {
	var p program
	var opts launch.Options
	var byLine bool
	inspection := driver.Inspection{Hint: "To see how the run got there, add --explain."}
	cmd := &cobra.Command{
		Use:   "eval FILE | -e TERM [-- ARG...]",
		Short: "Run at once; needs no Go toolchain",
		Long: `Eval runs a program at once, as an executable would but with no Go toolchain.
Free variables are treated as constants. To find a mistake, try dgoimc vet and --explain.
To find what is slow or what keeps memory, try --profile.`,
		Example: `  dgoimc eval -e '(\x.x x) (\y.y)'
  dgoimc eval -e '(\x.x) (\z.z)' --whnf --trace
  dgoimc eval factorial.lam --as nat
  dgoimc eval fib.lam 20
  dgoimc eval --with course.lc -e 'plus 2 2' --numerals church --as pretty
  dgoimc eval report.lam --explain <sales.txt
  dgoimc eval report.lam --profile report.pprof <sales.txt
  dgoimc eval --lines terms.txt --timeout 1s`,
		Args: func(cmd *cobra.Command, args []string) error {
			rest, err := p.checkWithArguments(cmd, args)
			switch err = cmp.Or(err, opts.Take(rest), opts.Check(), inspection.Check(opts)); {
			case frontend.HasSourceExtension(inspection.Profile): // OUT was left out, so FILE seems to be missing
				return inspection.Check(launch.Options{})
			case err != nil:
				return err
			case cmd.Flags().Changed("profile") && inspection.Profile == "":
				return errors.New("--profile needs the name of a file")
			case byLine && (inspection.Explain || inspection.Profile != ""):
				return errors.New("--lines conflicts with --explain and --profile: each term has only one line")
			case byLine:
				return checkLines(opts)
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			signal.Ignore(syscall.SIGPIPE) // a closed pipe ends the run, with status 0
			if byLine {
				return evalLines(cmd.Context(), &p, opts)
			}
			ctx, cancel := context.WithCancelCause(cmd.Context())
			defer cancel(nil)
			b := opts.Budget(ctx)
			s, err := p.read(b)
			if err != nil {
				return err
			}
			say := note
			if opts.JSON {
				say = noteAsJSON
			}
			if inspection.Profile == "" {
				afterError = launch.CatchInterrupt()
			} else {
				afterError = cancelOnInterrupt(cancel)
			}
			streams := launch.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}
			return driver.Eval(b, s, driver.Evaluation{Options: opts, Streams: streams, Note: say, Inspection: inspection})
		},
	}
	p.addFlags(cmd)
	cmd.Flags().BoolVar(&byLine, "lines", false, "take each line as a term, in text or binary digits, and print a line for it; limits hold for each")
	cmd.Flags().BoolVar(&inspection.Explain, "explain", false, "at an error or a limit, say which value was wrong, where it was made, and which definitions led there; slower")
	cmd.Flags().StringVar(&inspection.Profile, "profile", "", "write a profile of time and memory to `OUT`, for go tool pprof, and a summary to standard error; slower")
	addRunFlags(cmd, &opts)
	return cmd
}

// cancelOnInterrupt makes Ctrl-C call cancel. Unlike launch.CatchInterrupt, it gives the
// run as long as it needs to write its profile, even if it is waiting for input. A second
// Ctrl-C ends the process at once. After the first, exit ends it with the status for that.
func cancelOnInterrupt(cancel context.CancelCauseFunc) (exit func()) {
	signalled, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(signalled, func() {
		stop()
		cancel(launch.ErrInterrupted)
	})
	return func() {
		if signalled.Err() != nil {
			os.Exit(statusInterrupted)
		}
	}
}

// noteAsJSON keeps standard error valid as JSON Lines.
func noteAsJSON(text string) { json.NewEncoder(os.Stderr).Encode(map[string]string{"note": text}) }
