// Package rehearsal learns which block follows which, by running a program in the interpreter.
// That is profile-guided optimisation. A build rehearses on the samples that the user gives, or
// else on inputs that it makes up. An interpreted run learns from itself.
//
// A control-flow analysis (0-CFA) cannot take its place. That is exact for programs on Scott
// encodings, whose cases are plain from their shape anyway. On Church numerals and on
// continuations, where unknown calls matter, it finds that any function may reach any call.
//
// A rehearsal has no effects, and is the same every time: it counts steps, and never looks at the clock.
package rehearsal

import (
	"bytes"
	"math/rand/v2"

	"github.com/dgoim/dgoimc/internal/back/image"
	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// How long a rehearsal is, in steps of the machine.
const (
	// ForBuild is what a build spends on random inputs. It may spend as much again on a search.
	ForBuild = 4_000_000
	// ForLoad is what is spent on a program that is loaded to be called, while the user waits.
	ForLoad = 60_000
	// ForTraining is what a build spends at most on the user's samples, all together.
	ForTraining = 200_000_000
)

// keptEvents bounds a trace, since lowering takes time in proportion to it.
const keptEvents = 200_000

// The heap of a rehearsal has a fixed limit, so that the trace does not depend on the machine.
const (
	memoryForMadeUp   = 256 << 20
	memoryForTraining = 2 << 30
)

// Options say how to rehearse.
type Options struct {
	Steps    int
	Embedded []byte // the input that the program's file carries, which comes before any other

	// Samples, if there are any, are run in place of inputs that are made up.
	Samples   [][]byte
	Arguments []string // for each of them
	Text      bool     // all Arguments are text
	// Failed is told of each sample on which the program fails.
	Failed func(sample int, err error)
}

type rehearsal struct {
	Options
	limits *budget.Budget
	memory int64
	p      *block.Program
	image  *image.Image
	random *rand.Rand
	events []trace.Event
	buffer []trace.Event // reused for the events of each run
}

// Run rehearses a program. It fails only if the budget's time does.
func Run(limits *budget.Budget, p *block.Program, o Options) (*trace.Trace, error) {
	if len(p.Statics) >= o.Steps { // setting up would take longer than the rehearsal
		return nil, nil
	}
	im, err := image.New(limits, p, image.Options{Plain: true, NoNatives: true})
	if err != nil {
		return nil, err
	}
	r := &rehearsal{Options: o, limits: limits, memory: memoryForMadeUp, p: p, image: im, random: rand.New(rand.NewPCG(0, 0))}
	if len(o.Samples) > 0 {
		r.train()
	} else {
		r.makeUp()
	}
	return trace.New(r.events), limits.Poll()
}

// train runs the samples. What one leaves of its share of the steps goes to the next.
func (r *rehearsal) train() {
	r.memory = memoryForTraining
	left := r.Steps
	for i, sample := range r.Samples {
		most := share{steps: left / (len(r.Samples) - i), events: keptEvents / len(r.Samples)}
		o := r.run(job{share: most, in: bytes.NewReader(sample), arguments: r.Arguments})
		r.events = append(r.events, o.events...)
		left -= o.steps
		if o.err != nil && r.limits.Poll() == nil {
			r.Failed(i, o.err)
		}
	}
}
