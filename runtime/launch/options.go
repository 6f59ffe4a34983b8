package launch

import (
	"context"
	"fmt"
	"time"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// Options are the run flags. A field that is zero, and that no flag has set,
// leaves the choice to the program's defaults.
type Options struct {
	IO        string // term, bits or bytes
	As        string
	WHNF      bool
	Shared    bool
	Exact     bool
	Strategy  string // need, name, value, value-rl, hybrid or mixed
	MaxNodes  int64  // of hybrid or mixed
	Stats     bool
	Trace     bool
	JSON      bool
	MaxSteps  uint64
	MaxMemory int64 // in bytes
	MaxOutput int64 // in bytes
	Timeout   time.Duration
	Integers  string // 64 or big
	Text      bool   // all Arguments are text
	Seed      *int64 // of choose; nil for a random one

	// These are for mixed, as in strategy.Config. No flag sets PassUnused.
	MaxCopy    int64
	Pass       []string
	PassUnused bool

	// Arguments are what the program is applied to: integers, or else text.
	Arguments []string

	given uint32 // the bit of each setting that a flag has set, even if to zero

	// These ask an executable about itself, in place of a run.
	help, version bool
	shell         string
}

// Over returns these options, with defaults in place of those that are not set.
func (o Options) Over(defaults Options) Options {
	// These four are one choice, of how to print the result.
	if o.IO != "" || o.As != "" || o.WHNF || o.Shared {
		defaults.IO, defaults.As, defaults.WHNF, defaults.Shared = "", "", false, false
	}
	if o.Strategy != "" && o.Strategy != defaults.Strategy {
		defaults.MaxNodes, defaults.MaxCopy, defaults.Pass = 0, 0, nil
	}
	for _, s := range runFlags {
		if !s.isSet(&o) {
			s.copy(&o, &defaults)
		}
	}
	o.given |= defaults.given
	return o
}

// Check returns a usage error for a wrong value, or for flags that conflict.
func (o *Options) Check() error {
	for _, s := range runFlags {
		if err := s.check(o); err != nil {
			return usageError(fmt.Sprintf("invalid value %q for --%s: %v", s.get(o), s.name, err))
		}
	}
	switch {
	case o.As != "" && o.WHNF:
		return usageError("--as and --whnf conflict: decoding needs more than the weak head normal form")
	case o.As != "" && o.streams():
		return usageError("--as and --io " + o.IO + " conflict: each says how to print the result")
	case o.WHNF && o.streams():
		return usageError("--whnf and --io " + o.IO + " conflict: each says how to print the result")
	case o.Shared && (o.As != "" || o.WHNF || o.streams()):
		return usageError("--shared conflicts with --as, --whnf and a stream: each says how to print the result")
	case o.MaxNodes != 0 && o.Strategy != string(strategy.Hybrid) && o.Strategy != string(strategy.Mixed):
		return usageError("--max-nodes is the budget of --strategy hybrid or mixed, and means nothing without one of them")
	case (o.MaxCopy != 0 || len(o.Pass) > 0) && o.Strategy != string(strategy.Mixed):
		return usageError("--pass and --max-copy say what --strategy mixed declines, and mean nothing without it")
	case o.Strategy == string(strategy.Name) && o.streams():
		return usageError("--strategy name and --io " + o.IO + " conflict: passes alone cannot read a stream")
	}
	return nil
}

func (o *Options) streams() bool { return o.IO == "bits" || o.IO == "bytes" }

// limitsOutput reports whether the user has chosen a limit on output, which may be none.
func (o *Options) limitsOutput() bool { return maxOutputFlag.isSet(o) }

// Budget starts the clock of a run with these limits.
func (o *Options) Budget(ctx context.Context) *budget.Budget {
	return budget.New(ctx, budget.Limits{Time: o.Timeout, Memory: o.MaxMemory, Output: o.MaxOutput})
}

// Limit gives MaxMemory its default, and returns a context that ends at the Timeout.
// New code should use Budget, which holds all the limits.
func (o *Options) Limit(ctx context.Context) (context.Context, context.CancelFunc) {
	b := o.Budget(ctx)
	o.MaxMemory = b.Heap()
	return b.Context()
}

// Values returns the Arguments as the program gets them, or a usage error.
func (o *Options) Values() (args []ground.Value, err error) {
	var origin ground.Origin
	if o.Integers == "big" {
		origin.Value = ground.Unbounded
	}
	for _, word := range o.Arguments {
		arg, err := origin.Parse(word)
		if o.Text {
			arg = ground.Value{Kind: ground.Text, Text: word}
		} else if err != nil {
			parts := fault.Of(err)
			parts.Kind, parts.Message = fault.Usage, "the argument "+parts.Message
			return nil, &parts
		}
		args = append(args, arg)
	}
	return args, nil
}
