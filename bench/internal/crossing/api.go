package crossing

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// apiVariable tells a copy of this executable to call an entry point. A process of
// its own lets a call crash, be killed and be measured just as a command is.
const apiVariable = "DGOIMC_CROSSING_API"

// A request is a line that starts with api. The second path is its TWIN or OUT.
type request struct {
	source compiler.Source
	second string
	limits launch.Options
}

var entryPoints = map[string]func(context.Context, request) error{
	"Eval": func(ctx context.Context, r request) error {
		return compiler.Eval(ctx, r.source, r.limits, launch.Streams{Out: os.Stdout}, nil)
	},
	"Load": func(ctx context.Context, r request) error {
		_, err := r.load(ctx)
		return err
	},
	"Call": func(ctx context.Context, r request) error {
		p, err := r.load(ctx)
		if err != nil {
			return err
		}
		var n int64
		if err = p.Call(ctx, &n); err == nil {
			fmt.Println(n)
		}
		return err
	},
	"Definition": func(ctx context.Context, r request) error {
		p, err := r.load(ctx)
		if err == nil {
			p, err = p.Definition("main")
		}
		var result struct{ N int64 }
		if err == nil {
			err = p.Call(ctx, &result, result)
		}
		if err == nil {
			fmt.Println(result.N)
		}
		return err
	},
	"Equal": func(ctx context.Context, r request) error {
		twin, err := compiler.ReadFile(r.second)
		if err != nil {
			return err
		}
		difference, err := compiler.Equal(ctx, r.source, twin, compiler.Comparison{MaxMemory: r.limits.MaxMemory, Timeout: r.limits.Timeout})
		if err == nil && difference == nil {
			fmt.Println("equal")
		}
		return err
	},
	"Convert": func(ctx context.Context, r request) error {
		return compiler.Convert(os.Stdout, r.limited(ctx), frontend.Lam, nil)
	},
	"Build": func(ctx context.Context, r request) error {
		ctx, cancel := context.WithTimeout(ctx, r.limits.Timeout)
		defer cancel()
		return compiler.Build(ctx, r.source, compiler.Outputs{Module: r.second}, compiler.Options{})
	},
	"Source.Parse": func(ctx context.Context, r request) error {
		parsed, err := r.limited(ctx).Parse(nil)
		if err == nil {
			fmt.Println(len(parsed.Term.Nodes), "nodes")
		}
		return err
	},
	"Source.Definitions": func(ctx context.Context, r request) error {
		_, err := r.limited(ctx).Definitions()
		return err
	},
}

func (r request) limited(ctx context.Context) compiler.Source {
	//lint:ignore SA1019 Within is released, so its limits must still hold.
	return r.source.Within(r.limits.Budget(ctx))
}

func (r request) load(ctx context.Context) (*compiler.Program, error) {
	return compiler.Load(ctx, r.source, compiler.Config{MaxMemory: r.limits.MaxMemory, MaxOutput: r.limits.MaxOutput, Timeout: r.limits.Timeout})
}

// Init returns at once, unless Run started this process to call an entry point.
// A program that uses Run must call it first.
func Init() {
	if os.Getenv(apiVariable) == "" {
		return
	}
	err := callEntryPoint(os.Args[1], os.Args[2:])
	if err == nil {
		os.Exit(0)
	}
	if fmt.Fprintln(os.Stderr, err); compiler.IsLimit(err) {
		os.Exit(statusLimit)
	}
	os.Exit(1)
}

func callEntryPoint(name string, args []string) error {
	var r request
	var flags flag.FlagSet
	r.limits.Register(&flags)
	file, args := args[0], args[1:]
	if len(args) > 0 && args[0][0] != '-' {
		r.second, args = args[0], args[1:]
	}
	var err error
	r.source, err = compiler.ReadFile(file)
	if err := errors.Join(err, flags.Parse(args)); err != nil {
		return err
	}
	return entryPoints[name](context.Background(), r)
}
