package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func compileCommand() *cobra.Command {
	var p program
	var out driver.Outputs
	var dump driver.Stage
	var opts driver.Options
	cmd := &cobra.Command{
		Use:   "dgoimc FILE",
		Short: "Compile λ-calculus to an executable",
		Long: `dgoimc compiles λ-calculus to executables that run on the Dynamic Geometry of
Interaction Machine. FILE is .lam text or binary λ-calculus (.blc, .blc8), and -
is standard input. Run flags, such as --io, become the executable's defaults.

Exit status: 0 for success, 1 for an error in the source or the run, 2 for wrong
usage, 3 for a limit reached, and 4 when equal finds a difference.`,
		Example: `  dgoimc sort.lam --io bytes -o sort
  dgoimc run factorial.lam --as nat
  dgoimc eval -e '(\x.x x) (\y.y)' --whnf --stats
  dgoimc convert sort.lam --to blc
  dgoimc sort.lam --io bytes --package sorter --emit-go sorter`,
		SuggestionsMinimumDistance: 2,
		Args: func(cmd *cobra.Command, args []string) error {
			args = withoutBuild(args)
			if len(args) > 1 {
				if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
					return fmt.Errorf("unknown command %q; did you mean %q?", args[0], near[0])
				}
			}
			if dump != "" && (out != driver.Outputs{} || opts.NoFuse) {
				return errors.New("--dump builds nothing, so it takes no -o, --emit-go, --package or --no-fuse")
			}
			return cmp.Or(p.check(cmd, args), out.Check(), opts.Defaults.Check())
		},
		RunE: func(*cobra.Command, []string) error {
			return building(&p, func(b *budget.Budget, s driver.Source) error {
				if dump != "" {
					return driver.Dump(b, s, dump, opts, os.Stdout)
				}
				return driver.Build(b, s, out, opts)
			})
		},
	}
	cmd.Flags().StringVarP(&out.Executable, "output", "o", "", "write the executable to `OUT`; by default FILE's name without its extension")
	cmd.Flags().StringVar(&out.Module, "emit-go", "", "write a Go module to `DIR`, and an executable only if -o is given")
	cmd.Flags().StringVar(&out.Package, "package", "", "make --emit-go write a package called `NAME`, whose Load and Run let Go code call the program")
	cmd.Flags().Func("dump", "print the program after the `STAGE` simplify, fuse or lower, and build nothing", dump.Set)
	addBuildFlags(cmd, &opts)
	p.addLanguageFlags(cmd)
	addRunFlags(cmd, &opts.Defaults)
	return cmd
}

// withoutBuild drops the word from "dgoimc build FILE", which other compilers have taught, unless a file has that name.
func withoutBuild(args []string) []string {
	if len(args) < 2 || args[0] != "build" {
		return args
	}
	if info, err := os.Stat("build"); err == nil && !info.IsDir() {
		return args
	}
	return args[1:]
}

func runCommand() *cobra.Command {
	var opts driver.Options
	var p program
	var rest []string
	var run launch.Options // passed as arguments, so that one cached build serves them all
	cmd := &cobra.Command{
		Use:   "run FILE [-- ARG...]",
		Short: "Compile into a cache, and run",
		Example: `  dgoimc run factorial.lam --as nat
  dgoimc run fib.lam -- 30
  echo hello | dgoimc run sort.lam --io bytes`,
		Args: func(cmd *cobra.Command, args []string) error {
			var err error
			rest, err = p.checkWithArguments(cmd, args)
			return cmp.Or(err, run.Check())
		},
		RunE: func(*cobra.Command, []string) error {
			if len(opts.Training.Files)+len(opts.Training.Arguments) > 0 { // the samples are read as the input will be
				opts.Defaults = launch.Options{IO: run.IO, Text: run.Text}
			}
			return building(&p, func(b *budget.Budget, s driver.Source) error {
				return driver.Run(b, s, opts, append(run.Args(), rest...))
			})
		},
	}
	addBuildFlags(cmd, &opts)
	p.addLanguageFlags(cmd)
	addRunFlags(cmd, &run)
	return cmd
}

// building reads a source and then catches Ctrl-C and the end of memory, so that build can clean up.
func building(p *program, build func(*budget.Budget, driver.Source) error) error {
	s, err := p.read(budget.None())
	if err != nil {
		return err
	}
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	defer stop()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	headroom.Watch(ctx, s.Name(), cancel)
	if err = build(budget.New(ctx, budget.Limits{}), s); err != nil && errors.As(context.Cause(ctx), new(*gear.LimitError)) {
		return context.Cause(ctx)
	}
	return err
}

func addBuildFlags(cmd *cobra.Command, opts *driver.Options) {
	if term.IsTerminal(int(os.Stderr.Fd())) {
		opts.Terminal = os.Stderr
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.FuncP("optimise", "O", "optimise at `LEVEL` 1, the default, or with -O0 not at all", func(level string) error {
		if level != "0" && level != "1" {
			return errors.New("want 0 or 1")
		}
		opts.NoOptimise = level == "0"
		return nil
	})
	opts.Notes = os.Stderr
	flags.StringArrayVar(&opts.Training.Files, "train", nil, "optimise for runs like the one that has `FILE` as standard input; may be repeated")
	flags.StringArrayVar(&opts.Training.Arguments, "train-arg", nil, "give the program `ARG` while it is trained; may be repeated")
	flags.BoolVar(&opts.NoFuse, "no-fuse", false, "leave the fused gear out: carry only the graph and the exact gear")
	flags.BoolVar(&opts.Checked, "checked", false, "check every access to the arena, and do without package unsafe")
}
