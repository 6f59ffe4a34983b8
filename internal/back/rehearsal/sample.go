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

// A sampler keeps evenly spaced windows of a run whose length it does not know. Whenever it has
// too many events, it drops every second window, and doubles the spacing.
type sampler struct {
	recorder
	machine *fused.Machine

	steps, mostSteps int
	mostEvents       int
	starts           []int // of the windows, in events
	collections      int
	spacing          int // in collections
	counted          int // steps since the last collection
}

// Step implements fused.Watcher.
func (s *sampler) Step(mem *fused.Arena, node, hp, sp uint32) error {
	s.record(mem, node, hp, sp)
	s.counted++
	s.machine.Stepping = s.counted < windowEvents || s.spacing == 1
	if s.steps+s.counted >= s.mostSteps {
		return errEnough
	}
	return nil
}

// Collected implements fused.Watcher.
func (s *sampler) Collected(words uint32) error {
	s.interrupt()
	s.steps += max(s.counted, int(words)/wordsPerStep, 1)
	s.counted = 0
	if s.steps >= s.mostSteps {
		return errEnough
	}
	if len(s.events) > s.mostEvents {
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
	events []trace.Event
	steps  int
	ended  bool  // the program came to its end
	err    error // with which the program failed, if it did
}

// run runs the program on an input, for at most so many steps, and keeps about so many events.
// Output is thrown away, and no Go function is called.
func (r *rehearsal) run(in io.Reader, arguments []string, steps, events int) outcome {
	s := &sampler{recorder: recorder{image: r.image}, mostSteps: steps, mostEvents: events, starts: []int{0}, spacing: 1}
	p := launch.Program{Input: string(r.Embedded), Constants: make([]string, r.p.Constants)}
	p.Fused = func(host gear.Host, maxMemory int64) (gear.Gear, error) {
		if ground.HasEffects(r.p.Origins) {
			host = withoutGo{host}
		}
		g, err := fused.New(&r.image.Program, host, fused.Limits{MaxMemory: maxMemory, Nursery: nurseryWords})
		if err == nil {
			s.machine = g.(*fused.Machine)
			s.machine.Watcher, s.machine.Stepping = s, true
		}
		return g, err
	}
	// Arithmetic on big integers takes time that the steps would not count.
	opts := launch.Options{IO: r.p.IO, Arguments: arguments, Text: r.Text, Integers: "64", Seed: new(int64)}
	limits := r.limits.Part(budget.Limits{Memory: r.memory})
	err := launch.Within(limits, p, opts, launch.Streams{In: in})
	ended := err == nil
	if errors.Is(err, errEnough) {
		err = nil
	}
	s.events = append(s.events, trace.Event{Block: trace.Other})
	return outcome{s.events, s.steps + s.counted + r.setUpSteps(), ended, err}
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
