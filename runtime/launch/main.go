package launch

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/dgoim/dgoimc/runtime/fault"
)

// Main runs a program as the whole of a process, and exits.
func Main(p Program) {
	// Otherwise a closed pipe would kill the process, in place of ending the run.
	const sigpipe = syscall.Signal(13) // by number, since js has no name for it
	signal.Ignore(sigpipe)
	end := CatchInterrupt()
	status := command(p, os.Args, Streams{os.Stdin, os.Stdout, os.Stderr})
	end()
	os.Exit(status)
}

// Embedded is Run for a caller that must outlive it: a panic becomes an error.
func Embedded(ctx context.Context, p Program, o Options, s Streams) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fault.Panic(value)
		}
	}()
	return Run(ctx, p, o, s)
}

// command runs a command line, and returns its exit status.
func command(p Program, args []string, s Streams) (status int) {
	name := "program"
	if len(args) > 0 {
		name, args = filepath.Base(args[0]), args[1:]
	}
	var o Options
	err := o.parse(args, executableFlags)
	switch {
	case o.help || errors.Is(err, flag.ErrHelp):
		writeHelp(s.Out, name, p.Defaults)
		return 0
	case err != nil:
	case o.version:
		_, err = fmt.Fprintf(s.Out, "%s, compiled by dgoimc %s\n", name, p.Compiler)
	case o.shell != "":
		writeCompletion(s.Out, o.shell, name, executableFlags)
	default:
		err = Embedded(context.Background(), p, o, s)
	}
	switch status = Status(err); status {
	case 0:
	case 2:
		fmt.Fprintf(s.Err, "%s: %v (see %s --help)\n", name, err, name)
	default:
		fmt.Fprintf(s.Err, "%s: %v\n", name, err)
	}
	return status
}

func writeHelp(w io.Writer, name string, defaults []string) {
	fmt.Fprintf(w, "Usage: %s [flags] [ARG...]\n\nA λ-calculus program, compiled by dgoimc. It is applied to each ARG: an integer, or else text.\n\nFlags:\n", name)
	for _, s := range executableFlags {
		placeholder, usage := flag.UnquoteUsage(&flag.Flag{Usage: s.usage, Value: value{setting: s}})
		fmt.Fprintf(w, "  --%-18s %s\n", s.name+" "+placeholder, usage)
	}
	if len(defaults) > 0 {
		fmt.Fprintf(w, "\nBuilt-in defaults: %s\n", strings.Join(defaults, " "))
	}
	fmt.Fprintf(w, `
Examples:
  %[1]s --io term              print the normal form
  %[1]s --as list:nat          decode the result as a list of numerals
  %[1]s --io bytes <in.txt     stream a file through the program
  %[1]s --whnf --stats         count the paper's transitions

Exit status: 0 for success, 1 for an error, 2 for wrong usage, 3 for a limit reached.
`, name)
}
