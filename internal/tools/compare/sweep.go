package compare

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// A Sweep says which runs to make. Its lists hold values of --strategy, --max-nodes and --max-copy.
// The zero value is one run of each strategy but mixed.
type Sweep struct {
	Strategies, Nodes, Copies []string
}

// Chosen reports whether the options ask for more than the usual five runs.
func (o *Options) Chosen() bool {
	return len(o.Strategies) > 0 || len(o.Nodes) > 1 || len(o.Copies) > 0 || o.MaxCopy > 0 || len(o.Pass) > 0
}

// Check returns a usage error for a wrong value, or for flags that conflict.
func (o *Options) Check() error {
	_, err := o.runs(1)
	return err
}

// runs returns the options of each run. Without a budget, hybrid may double the initial graph.
func (o *Options) runs(initialNodes int64) (all []launch.Options, err error) {
	names := o.Strategies
	for _, s := range strategy.All() {
		if len(o.Strategies) == 0 && (s != strategy.Mixed || o.Chosen()) {
			names = append(names, string(s))
		}
	}
	if err := o.checkUsed(names); err != nil {
		return nil, err
	}
	for _, name := range names {
		runs := []launch.Options{o.Options}
		vary := func(flag string, values ...string) {
			var failed error
			runs, failed = varied(runs, flag, values)
			err = cmp.Or(err, failed)
		}
		switch run := &runs[0]; strategy.Strategy(name) {
		case strategy.Mixed:
			vary("max-nodes", o.Nodes...)
			vary("max-copy", o.Copies...)
		case strategy.Hybrid:
			run.MaxNodes, run.MaxCopy, run.Pass = cmp.Or(run.MaxNodes, 2*initialNodes), 0, nil
			vary("max-nodes", o.Nodes...)
		default:
			run.MaxNodes, run.MaxCopy, run.Pass = 0, 0, nil
		}
		vary("strategy", name)
		all = append(all, runs...)
	}
	return all, err
}

// checkUsed checks the shared flags with the strategy among names that takes the most of them.
func (o *Options) checkUsed(names []string) error {
	flags := o.Options
	flags.Strategy = string(strategy.Need)
	flags.MaxNodes = cmp.Or(flags.MaxNodes, int64(len(o.Nodes))) // only whether these are given matters here
	flags.MaxCopy = cmp.Or(flags.MaxCopy, int64(len(o.Copies)))
	for _, s := range []strategy.Strategy{strategy.Hybrid, strategy.Mixed} {
		if slices.Contains(names, string(s)) {
			flags.Strategy = string(s)
		}
	}
	return flags.Check()
}

// varied returns each run with each value of a flag, or the runs as they are if there are no values.
func varied(runs []launch.Options, flag string, values []string) (all []launch.Options, err error) {
	if len(values) == 0 {
		return runs, nil
	}
	for _, run := range runs {
		for _, value := range values {
			if err := run.Take([]string{"--" + flag, value}); err != nil {
				return nil, err
			}
			all = append(all, run)
		}
	}
	return all, nil
}

// applyNumerals applies a graph to the arguments that are digits, as Church numerals, and returns the rest.
func applyNumerals(b *budget.Budget, g *graph.Graph, args []string) (rest []string, err error) {
	const bytesEach = 5 * graph.NodeWords * 4 * 3 // an application and a variable, in a slice that grows
	isDigits := func(word string) bool { return ground.IsNumeral(word) && word[0] != '-' }
	for ; len(args) > 0 && isDigits(args[0]); args = args[1:] {
		n, err := strconv.ParseInt(args[0], 10, 28)
		if err != nil {
			return nil, &gear.LimitError{Reason: "the argument " + args[0] + " is too large for a Church numeral"}
		}
		if err := b.Holds(int64(len(g.Words))*4 + n*bytesEach); err != nil {
			return nil, err
		}
		var builder graph.Builder
		program := g.Words[graph.Result]
		builder.Start(g, graph.Result)
		builder.Apply(0)
		application := g.Above(graph.Result)
		g.Link(application.Fun, program)

		builder.Start(g, application.Arg)
		f, x := builder.Lambda(0), builder.Lambda(0)
		for range n {
			builder.Apply(0)
			builder.Variable(f, 0)
			if err := b.Tick(); err != nil {
				return nil, err
			}
		}
		builder.Variable(x, 0)
	}
	if i := slices.IndexFunc(args, isDigits); i >= 0 {
		message := "under --numerals church, the numeral " + args[i] + " must come before " + args[0] + ", which is none"
		return nil, &fault.Error{Kind: fault.Usage, Message: message}
	}
	return args, nil
}
