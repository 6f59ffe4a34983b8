// Dgoimc compiles λ-calculus to executables that run on the Dynamic Geometry of
// Interaction Machine. See dgoimc --help.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/version"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/memory"
)

// The exit statuses that launch.Status does not give.
const (
	statusFault       = 1
	statusUsage       = 2
	statusDifferent   = 4
	statusInterrupted = 130
)

// afterError lets a command end the process in a way of its own, once its error is printed.
var afterError = func() {}

func main() {
	status := execute()
	afterError()
	os.Exit(status)
}

func execute() (status int) {
	defer func() {
		if fault := recover(); fault != nil {
			fmt.Fprintf(os.Stderr, "dgoimc: internal error, a fault in dgoimc: %v\n", fault)
			status = statusFault
		}
	}()
	// Go's heap starts at a random place in its first 64 MiB. Near the end, and under a
	// tight ulimit -v, even the first few allocations would crash.
	if !memory.Fits(8 << 20) {
		fmt.Fprintln(os.Stderr, "dgoimc: out of memory: ulimit -v leaves too little address space to start")
		return launch.Status(gear.ErrMemory)
	}
	root := compileCommand()
	root.AddCommand(runCommand(), evalCommand(), vetCommand(), stepsCommand(), equalCommand(), testCommand(), convertCommand(), checkCommand(), compareCommand(), graphCommand(), viewCommand(), replCommand(), lspCommand())
	addCompletion(root)
	root.Version = version.String()
	root.SetVersionTemplate("dgoimc {{.Version}}\n")
	root.SilenceErrors, root.SilenceUsage = true, true

	root.SetFlagErrorFunc(explainFlag)

	// Each command checks its usage in Args, which cobra calls before this.
	accepted := false
	root.PersistentPreRun = func(cmd *cobra.Command, _ []string) {
		accepted = true
		paceCollector(cmd)
	}

	cmd, err := root.ExecuteC()
	if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Op == "write" && failed.Path == os.Stdout.Name() {
		err = fmt.Errorf("cannot write the output: %w", failed.Err)
	}
	switch {
	case err == nil:
	case !accepted:
		fmt.Fprintf(os.Stderr, "dgoimc: %v (see %s --help)\n", err, cmd.CommandPath())
		return statusUsage
	case err == errFindings:
		return statusFault
	case err == errDifferent:
		return statusDifferent
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "dgoimc: interrupted")
		return statusInterrupted
	case errors.As(err, new(*frontend.Error)):
		fmt.Fprintln(os.Stderr, err) // editors look for file:line:column at the start
	default:
		fmt.Fprintln(os.Stderr, "dgoimc:", err)
	}
	return launch.Status(err)
}

// explainFlag recognises a negative argument that was taken for a flag.
func explainFlag(_ *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if ok && ground.IsNumeral(unknown.GetSpecifiedShortnames()) {
		return fmt.Errorf("-%s is read as a flag; put -- before a negative argument", unknown.GetSpecifiedShortnames())
	}
	return err
}

func note(text string) { fmt.Fprintln(os.Stderr, "dgoimc: note:", text) }

func oneFile(args []string) error {
	switch len(args) {
	case 0:
		return errors.New("no FILE given")
	case 1:
		return nil
	}
	return fmt.Errorf("unexpected argument %q after the FILE %q", args[1], args[0])
}

func addRunFlags(cmd *cobra.Command, opts *launch.Options) {
	var flags flag.FlagSet
	opts.Register(&flags)
	cmd.Flags().AddGoFlagSet(&flags)
}

// addSomeRunFlags is addRunFlags for a command that has a use for only a few.
func addSomeRunFlags(cmd *cobra.Command, opts *launch.Options, names ...string) {
	var flags flag.FlagSet
	opts.Register(&flags)
	for _, name := range names {
		cmd.Flags().AddGoFlag(flags.Lookup(name))
	}
}
