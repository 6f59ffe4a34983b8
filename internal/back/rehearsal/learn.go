package rehearsal

import (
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
	lessonGrowth   = 8       // how many times longer it has run at each further lesson
	wordsPerEvent  = 64      // a trace is this much shorter than the run so far, so that it costs little
	leastEvents    = 8000
	windowsInTrace = 16
	bytesPerEvent  = 64 // with what lowering keeps for it
)

// Learning returns a function that starts a program in the interpreter, as launch.Program.Fused does.
func Learning(limits *budget.Budget, p *block.Program) (func(gear.Host, int64) (gear.Gear, error), error) {
	im, err := image.New(limits, p, image.Options{Plain: true})
	return func(host gear.Host, maxMemory int64) (gear.Gear, error) {
		g, err := im.Program.Start(host, maxMemory)
		if err == nil {
			Teach(limits, g.(*fused.Machine), p, im, firstLesson)
		}
		return g, err
	}, err
}

// Teach makes a machine that runs a plain image learn, first after so many words.
func Teach(limits *budget.Budget, m *fused.Machine, p *block.Program, im *image.Image, first int64) {
	m.Watcher = &learner{recorder: recorder{p: p, image: im}, limits: limits, machine: m, next: first}
}

type learner struct {
	recorder
	limits  *budget.Budget
	machine *fused.Machine

	plain, fast []uint32 // bytecode, once it has learnt
	words, next int64    // allocated so far, and at the next lesson
	wanted      int      // events, or 0 between lessons
	windowEnd   int      // in events
}

// Collected implements fused.Watcher. In a lesson, it starts a window.
func (l *learner) Collected(words uint32) error {
	l.words += int64(words)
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
	if l.machine.Stepping {
		return nil // the last window goes on
	}
	l.windowEnd = len(l.events) + max(l.wanted/windowsInTrace, windowEvents)
	l.machine.Stepping = true
	if l.plain != nil {
		l.machine.Recode(l.plain)
	}
	return nil
}

// Step implements fused.Watcher.
func (l *learner) Step(mem *fused.Arena, node, hp, sp uint32) (err error) {
	l.record(mem, node, hp, sp)
	if len(l.events) < l.windowEnd {
		return nil
	}
	l.machine.Stepping = false
	if len(l.events) >= l.wanted {
		err = l.learn()
	}
	if l.fast != nil {
		l.machine.Recode(l.fast)
	}
	return err
}

// learn ends a lesson.
func (l *learner) learn() error {
	l.plain = l.machine.Recode(nil)
	l.machine.Recode(l.plain)
	fast, err := l.image.Recode(l.limits, l.plain, trace.New(l.events))
	if err == nil {
		l.fast = fast
	}
	l.events, l.wanted, l.next = nil, 0, l.words*lessonGrowth
	return l.limits.Poll() // any other error leaves the old code in place
}
