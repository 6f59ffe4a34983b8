package driver

import (
	"github.com/dgoim/dgoimc/internal/driver/inspect"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// A Tracing says how Trace runs a test.
type Tracing struct {
	Suspected func(file string) bool // whether the definitions of a file are under test
	Eta       bool                   // as in Comparison
	Explain   bool                   // the test is known not to hold
	Brief     bool                   // it may have no end, so only its start is run
}

// Trace runs a test on the evaluator of package inspect, and returns what it evaluated. The test is
// one closed term with no effects, or two that are compared. An error means that it could not be
// started: an error or a limit of the run only ends the trace.
func Trace(b *budget.Budget, sides []Source, t Tracing) (_ inspect.Trace, err error) {
	defer asError(&err)
	memory := b.Heap() / int64(len(sides))
	host := &tracer{call: &call{Handler: effect.Handler{MaxMemory: memory}, Budget: b}, brief: t.Brief}
	var machines []*inspect.Machine
	for _, s := range sides {
		parsed, err := s.parse(false, syntax.Setting{Budget: b})
		if err != nil {
			return inspect.Trace{}, err
		}
		m, err := inspect.New(b, parsed, inspect.Options{Suspected: t.Suspected})
		if err != nil {
			return inspect.Trace{}, err
		}
		if _, err := m.Start(host, memory); err != nil {
			return inspect.Trace{}, err
		}
		machines = append(machines, m)
	}
	return inspect.RunTest(machines, t.Eta, t.Explain), nil
}

// A tracer is the gear.Host of Trace.
type tracer struct {
	*call
	brief bool
	polls int
}

func (t *tracer) Poll() error {
	const briefPolls = 200 // which is some ten million steps
	t.polls++
	if t.brief && t.polls > briefPolls {
		return &gear.LimitError{Reason: "the trace is long enough"}
	}
	return t.call.Poll()
}
