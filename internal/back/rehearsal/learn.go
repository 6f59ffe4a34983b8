package rehearsal

import (
	"runtime"

	"github.com/dgoim/dgoimc/internal/back/image"
	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// An interpreted run needs no rehearsal. It starts in plain code, which is quick to make. Once it
// has lasted a while, it traces itself, and has the blocks that it saw lowered again. It repeats
// that at ever longer intervals, since a run may move on to other work.

const (
	firstLesson    = 1 << 17 // words that a run allocates before it learns
	lessonGrowth   = 4       // how many times longer it has run at each further lesson
	wordsPerEvent  = 512     // a trace is this much shorter than the run so far, so that it costs little
	leastEvents    = 8000
	windowsInTrace = 16
	bytesPerEvent  = 2048 // of memory, including the garbage that lowering leaves
)

// Learning returns a function that starts a program in the interpreter, as launch.Program.Fused does.
func Learning(limits *budget.Budget, p *block.Program) (func(gear.Host, int64) (gear.Gear, error), error) {
	im, err := image.New(limits, p, image.Options{Plain: true})
	return func(host gear.Host, maxMemory int64) (gear.Gear, error) {
		g, err := im.Program.Start(host, maxMemory)
		if err == nil {
			Teach(limits, g.(*fused.Machine), im, Schedule{First: firstLesson, Waits: runtime.GOMAXPROCS(0) == 1})
		}
		return g, err
	}, err
}

// A Schedule says when a run learns.
type Schedule struct {
	First int64 // words that it allocates before the first lesson
	Waits bool  // it waits for its new code, which is otherwise made on another core
}

// Teach makes a machine that runs a plain image learn.
func Teach(limits *budget.Budget, m *fused.Machine, im *image.Image, s Schedule) {
	m.Watcher = &learner{recorder: recorder{image: im}, limits: limits, machine: m, next: s.First, waits: s.Waits}
}

type learner struct {
	recorder
	limits  *budget.Budget
	machine *fused.Machine
	waits   bool

	plain, fast []uint32      // bytecode, once it has learnt
	coming      chan []uint32 // not nil while new code is being made
	words, next int64         // allocated so far, and at the next lesson
	wanted      int           // events, or 0 between lessons
	windowEnd   int           // in events
}

// Collected implements fused.Watcher. It takes new code that is ready, and in a lesson starts a window.
func (l *learner) Collected(words uint32) error {
	l.words += int64(words)
	if l.coming != nil {
		l.takeCode()
		return nil
	}
	if l.words < l.next {
		return nil
	}
	if l.wanted == 0 {
		l.wanted = int(min(max(l.words/wordsPerEvent, leastEvents), keptEvents))
		if l.limits.Holds(int64(l.wanted*bytesPerEvent+3*len(l.image.Program.Blocks))) != nil {
			l.machine.Watcher = nil
			return nil
		}
	}
	l.interrupt()
	if !l.machine.Stepping { // or else the last window goes on
		l.windowEnd = len(l.events) + max(l.wanted/windowsInTrace, windowEvents)
		l.machine.Stepping = true
		l.run(l.plain)
	}
	return nil
}

// Step implements fused.Watcher.
func (l *learner) Step(mem *fused.Arena, node, hp, sp uint32) error {
	l.record(mem, node, hp, sp)
	if len(l.events) < l.windowEnd {
		return nil
	}
	l.machine.Stepping = false
	l.run(l.fast)
	if len(l.events) >= l.wanted {
		return l.endLesson()
	}
	return nil
}

// endLesson has new code made from the events.
func (l *learner) endLesson() (err error) {
	events := l.events
	l.events, l.wanted = nil, 0
	l.next = l.words * lessonGrowth
	if !l.waits {
		l.coming = make(chan []uint32, 1)
		go relower(l.limits.Aside(), l.image, events, l.coming)
		return nil
	}
	l.fast, err = l.image.Relower(l.limits, trace.New(events))
	if err == nil {
		l.run(l.fast)
	}
	return err
}

// relower sends new code. If anything goes wrong it sends none, and the run keeps the code that it has.
func relower(limits *budget.Budget, im *image.Image, events []trace.Event, to chan<- []uint32) {
	defer close(to)
	defer func() { _ = recover() }() // no caller could catch a panic on this goroutine
	if code, err := im.Relower(limits, trace.New(events)); err == nil {
		to <- code
	}
}

// takeCode switches to the code that is being made, if that is ready.
func (l *learner) takeCode() {
	select {
	case code, ok := <-l.coming:
		l.coming = nil
		if ok {
			l.fast = code
			l.run(code)
		}
	default:
	}
}

// run switches to some bytecode, unless that is nil.
func (l *learner) run(code []uint32) {
	if code == nil {
		return
	}
	before := l.machine.Recode(code)
	if l.plain == nil {
		l.plain = before
	}
}
