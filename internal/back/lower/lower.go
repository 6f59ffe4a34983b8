// Package lower decides how each block runs. It is the one place where that is decided:
// package image only encodes its result as bytecode, and package codegen only prints it as Go.
//
// It runs a block symbolically. Allocations and pushes are delayed, as values and a stack
// that exist only here, while control goes on into the blocks that are known to come next.
// Where the next block is only likely, it writes a test and follows both outcomes. When it
// reaches code that is not known, or has used up its allowance, it writes the allocations and
// pushes that are still needed. So a branch that is not taken, or a frame whose value is
// there already, is never made.
package lower

import (
	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// A Target says what suits a back end.
type Target struct {
	// Allowance is how much code may be inlined into one block, by Weight, and Hot how much more
	// may be inlined along each path that the rehearsal took often.
	Allowance, Hot int

	// Compiled says that the code will be Go, where a test or a delayed update frame costs far
	// less than a jump through the dispatch.
	Compiled bool

	// Plain code inlines no block and predicts nothing. It is quick to make, and since it enters
	// every block through the dispatch, a run of it can be traced.
	Plain bool

	// Has reports whether a block can be reached by a direct jump, with its arguments in
	// variables. If it is nil, none can.
	Has func(block.ID) bool
}

// A Lowerer lowers the blocks of one program.
type Lowerer struct {
	p       *block.Program
	trace   *trace.Trace
	entries map[block.ID]int // how often each block starts without being inlined; nil in the trial
	Target

	code   *Code
	path   *Path // that is being written
	trail  []change
	visit  int
	weight float64 // how many runs of the path each of its moments stands for
	rare   bool    // the path is rarely taken, so its thunks are not tried

	jumpedTo map[block.ID]bool
	inlined  []int32 // by moment, how many events the code that starts there has inlined
}

// leeway is how many times more often a block may be entered than the trial foresaw. The final code
// inlines less than the trial's, so more of its paths end early.
const leeway = 3

// New returns a Lowerer for some blocks. The trace may be nil.
func New(limits *budget.Budget, p *block.Program, seen *trace.Trace, t Target, ids []block.ID) (*Lowerer, error) {
	l := &Lowerer{p: p, weight: 1, trace: seen, Target: t, jumpedTo: map[block.ID]bool{}, inlined: make([]int32, seen.Len())}
	if seen == nil {
		return l, nil
	}
	// A block in the middle of a hot path is inlined there, and then its own code is no longer
	// hot. A trial finds out which blocks those are.
	for _, id := range ids {
		if !l.isHot(len(seen.Starts(id))) {
			continue
		}
		if err := limits.Poll(); err != nil {
			return nil, err
		}
		l.Block(id)
	}
	l.entries = seen.Entries(l.inlined)
	clear(l.jumpedTo)
	return l, nil
}

// start returns the state at the start of a block, and sets the weight of its moments.
//
// All of the block's moments count, and not only those at which its own code was entered in the
// trial. Which ones those are changes with every change in the code before it.
func (l *Lowerer) start(id block.ID) state {
	st := state{allowance: l.Allowance, hot: l.Hot, at: l.trace.Starts(id), inlined: []block.ID{id}}
	entries := len(st.at)
	if l.entries != nil {
		entries = l.entries[id]
	}
	if l.isHot(entries) {
		l.weight = min(1, leeway*float64(entries)/float64(len(st.at)))
	} else {
		st.hot = 0 // nothing is inlined, but the tests are still the right ones
	}
	return st
}

// Weight estimates the size of a block's code, by the words that it loads and stores.
func Weight(b *block.Block) int {
	n := 2 + len(b.Lets) + len(b.Frames)
	b.Operands(func(block.Operand) { n++ })
	return n + len(b.Cases)*(2+len(b.Args))
}

// Group lowers blocks that may jump to one another in generated code.
func Group(limits *budget.Budget, p *block.Program, seen *trace.Trace, t Target, ids []block.ID) (map[block.ID]*Code, error) {
	l, err := New(limits, p, seen, t, ids)
	if err != nil {
		return nil, err
	}
	all := map[block.ID]*Code{}
	// A jump to a thunk's code brings no record to update, so that code must leave the update
	// frame to its caller. Which thunks are jumped to is known only afterwards.
	for again := true; again; {
		again = false
		for _, id := range ids {
			if err := limits.Tick(); err != nil {
				return nil, err
			}
			if c := all[id]; c == nil || !c.Suspends && p.Blocks[id].Kind == block.Thunk && l.jumpedTo[id] {
				all[id], again = l.Block(id), true
			}
		}
	}
	known := needs{}
	for _, id := range ids {
		known.dropChecks(all, id)
	}
	return all, nil
}

// Block lowers one block.
func (l *Lowerer) Block(id block.ID) *Code {
	b := &l.p.Blocks[id]
	// A program that is too large for any inlining spends nothing on the blocks that were not seen to run.
	l.code, l.trail, l.rare = new(Code), l.trail[:0], b.Once || !l.Plain && l.Allowance < tinyWeight && len(l.trace.Starts(id)) == 0
	l.path = &l.code.Path
	slots := make([]*value, 1+b.Free+b.Params)
	for i := range slots {
		slots[i] = l.variable(b.Sites[i])
	}
	self, fields := slots[0], slots[1:1+b.Free]
	st := l.start(id)
	if b.Once {
		st.allowance, st.plain = 0, true
	}
	if l.Plain {
		st.allowance, st.plain = -overdraft, true
	}
	switch {
	case b.Kind == block.Frame:
		self.evaluated = !b.Early
	case b.Kind == block.Function:
		self.id, self.fields, self.evaluated, st.idle = id, fields, true, true
	case l.Compiled && l.isHot(len(st.at)) && !l.jumpedTo[id] && !b.Once && b.Free <= maxFields:
		st.stack = []*value{{kind: UpdateFrame, fields: slots[:1]}}
	default:
		l.code.Suspends = true
	}
	if b.Forwards() {
		l.emit(Shorten{self.v, fields[b.Head.Index].v, block.ID(b.Args[0].Index), block.ID(b.Args[1].Index)})
	}
	if b.Native != nil && b.Straight() {
		l.emit(l.tryNative(b))
	}
	l.body(id, self, fields, slots[1+b.Free:], st)
	l.code.ChecksRoom = b.Kind != block.Function || !shrinks(l.code)
	// The check for a partial application is left out if the block already tests for its likely
	// functions, or if it ran often in the trace and its function never lacked arguments.
	neverPartial := l.isHot(len(st.at)) && len(l.trace.Short(st.at)) == 0
	l.code.MayBePartial = !l.Plain && b.SuspendsCall() && len(l.code.Path.Tests()) == 0 && !neverPartial
	l.weight = 1
	return l.code
}

func (l *Lowerer) emit(s Step) { *l.path = append(*l.path, s) }

func (l *Lowerer) tryNative(b *block.Block) TryNative {
	var try TryNative
	for i, o := range b.Inputs {
		if _, known := l.p.Integer(o); known || i < b.Params && !b.Native.Used[i] {
			continue
		} else if o.Place == block.Static {
			try.Inputs = append(try.Inputs, ^Var(o.Index))
		} else {
			try.Inputs = append(try.Inputs, Var(b.Slot(o)))
		}
	}
	return try
}
