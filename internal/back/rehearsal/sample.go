package rehearsal

import (
	"errors"
	"io"

	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// This file runs a program once, and samples the run.

const (
	// A window is the events after one collection. The nursery is small, so that there are many.
	windowEvents = 4000
	nurseryWords = 1 << 14
	// wordsPerStep turns the allocation between the windows into steps.
	wordsPerStep = 4
)

var errEnough = errors.New("the rehearsal has had its steps")

// A share is what one run may use.
type share struct {
	steps  int
	events int // about so many are kept
}

// A sampler keeps evenly spaced windows of a run whose length it does not know. Whenever it has
// too many events, it drops every second window, and doubles the spacing.
type sampler struct {
	recorder
	machine *fused.Machine
	most    share

	steps       int
	starts      []int // of the windows, in events
	collections int
	spacing     int // in collections
	counted     int // steps since the last collection
	forgotten   int // steps before the latest start
}

// start begins to sample, and forgets what has run so far.
func (s *sampler) start(most share) {
	*s = sampler{
		recorder:  recorder{image: s.image, events: s.events[:0]},
		machine:   s.machine,
		most:      most,
		starts:    []int{0},
		spacing:   1,
		forgotten: s.steps + s.counted,
	}
	s.machine.Stepping = true
}

// Step implements fused.Watcher.
func (s *sampler) Step(mem *fused.Arena, node, hp, sp uint32) error {
	s.record(mem, node, hp, sp)
	s.counted++
	s.machine.Stepping = s.counted < windowEvents || s.spacing == 1
	if s.steps+s.counted >= s.most.steps {
		return errEnough
	}
	return nil
}

// Collected implements fused.Watcher.
func (s *sampler) Collected(words uint32) error {
	s.interrupt()
	s.steps += max(s.counted, int(words)/wordsPerStep, 1)
	s.counted = 0
	if s.steps >= s.most.steps {
		return errEnough
	}
	if len(s.events) > s.most.events && len(s.starts) > 1 {
		s.thin()
	}
	s.collections++
	s.machine.Stepping = s.collections%s.spacing == 0
	if s.machine.Stepping {
		s.starts = append(s.starts, len(s.events))
	}
	return nil
}

func (s *sampler) thin() {
	bounds, all := append(s.starts, len(s.events)), s.events
	s.events, s.starts = all[:0], nil
	for i := 0; i+1 < len(bounds); i += 2 {
		s.starts = append(s.starts, len(s.events))
		s.events = append(s.events, all[bounds[i]:bounds[i+1]]...)
	}
	s.spacing *= 2
}

// An outcome is what one run showed.
type outcome struct {
	events []trace.Event // which the next run overwrites
	steps  int
	ended  bool  // the program came to its end
	err    error // with which the program failed, if it did
}

// A job is one run of the program.
type job struct {
	share
	in        io.Reader
	arguments []string
	feeder    *feeder // if not nil, it supplies the stream of bits or bytes
}

// run does a job. Output is thrown away, and no Go function is called.
func (r *rehearsal) run(j job) outcome {
	s := &sampler{recorder: recorder{image: r.image, events: r.buffer}}
	p := launch.Program{Input: string(r.Embedded), Constants: make([]string, r.p.Constants)}
	p.Fused = func(host gear.Host, maxMemory int64) (gear.Gear, error) {
		if ground.HasEffects(r.p.Origins) {
			host = withoutGo{host}
		}
		if j.feeder != nil {
			j.feeder.Host, j.feeder.sampler = host, s
			host = j.feeder
		}
		g, err := fused.New(&r.image.Program, host, fused.Limits{MaxMemory: maxMemory, Nursery: nurseryWords})
		if err == nil {
			s.machine = g.(*fused.Machine)
			s.machine.Watcher = s
			s.start(j.share)
		}
		return g, err
	}
	// Arithmetic on big integers takes time that the steps would not count.
	opts := launch.Options{IO: r.p.IO, Arguments: j.arguments, Text: r.Text, Integers: "64", Seed: new(int64)}
	limits := r.limits.Part(budget.Limits{Memory: r.memory})
	err := launch.Within(limits, p, opts, launch.Streams{In: j.in})
	ended := err == nil
	if errors.Is(err, errEnough) {
		err = nil
	}
	r.buffer = append(s.events, trace.Event{Block: trace.Other})
	return outcome{r.buffer, s.forgotten + s.steps + s.counted + r.setUpSteps(), ended, err}
}

// setUpSteps is about how many steps could be run in the time that starting a machine takes.
func (r *rehearsal) setUpSteps() int {
	return 200 + (len(r.image.Program.Blocks)+len(r.image.Program.Statics))/64
}

// withoutGo is a host at which every Go function returns a small integer.
type withoutGo struct{ gear.Host }

func (h withoutGo) Perform(g gear.Gear, o ground.Origin) (ground.Value, error) {
	if o.Op == ground.Call {
		return ground.Value{Int: 12}, nil
	}
	return h.Host.Perform(g, o)
}
