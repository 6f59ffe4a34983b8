package lower

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
)

// speculation is the allowance for trying a thunk as it is made.
const speculation = 48

// sampledMoments is how many of its runs in the trace are looked at.
const sampledMoments = 64

// speculate tries a thunk that is about to be made. It returns tests for the cases in which
// the thunk would only choose among records that exist, as "fst p" does once p is a pair.
// Its variable then stands for that record, and the thunk is garbage from the start.
func (l *Lowerer) speculate(thunk *value, id block.ID, fields []*value) Path {
	b := &l.p.Blocks[id]
	if b.Forwards() && !l.rare && !slices.Contains(fields, thunk) {
		return l.branch(func() { l.forward(thunk, b, fields[b.Head.Index]) })
	} else if b.Kind != block.Thunk || b.Once || b.Operator != 0 || b.NamesItself() || Weight(b) > speculation || !b.Straight() || slices.Contains(fields, thunk) || l.rare {
		return nil
	}
	if l.Plain { // or the trace would lack the thunk where other code enters it without making it
		return nil
	}
	// The thunk is tried wherever it is made, so a sample of its runs has to do.
	sample, stride := l.trace.Starts(id).Sample(sampledMoments)
	st := state{allowance: speculation - Weight(b), inlined: []block.ID{id}, thunk: thunk, at: sample}
	outer := l.weight
	l.weight = float64(stride)
	tests := l.branch(func() { l.body(id, nil, fields, nil, st) })
	l.weight = outer
	return tests
}

// forward tries a closure such as \x y.b y x, which is a boolean if b is one.
func (l *Lowerer) forward(closure *value, b *block.Block, to *value) {
	for _, id := range []block.ID{block.True, block.False} {
		replace := Replace{closure.v, ^Var(b.Args[id].Index)}
		if to.id == id {
			l.emit(replace)
		} else if to.id == Unknown {
			l.emit(IfRecord{Record: to.v, Block: id, Then: Path{replace}})
		}
	}
}

// Selects returns 1 or 2 if a thunk has one field, and given a pair there only goes on with
// that part of it. The collector evaluates such thunks, so that they keep nothing else alive.
func Selects(p *block.Program, id block.ID) int {
	b := &p.Blocks[id]
	if b.Kind != block.Thunk || b.Free != 1 || b.Head.Place != block.Free || b.NamesItself() || !b.Straight() {
		return 0
	}
	l := Lowerer{p: p, code: new(Code)}
	thunk, first, second := l.variable(0), l.variable(0), l.variable(0)
	pair := l.variable(0)
	l.learn(pair, block.Pair, []*value{first, second})
	path := l.branch(func() { l.body(id, nil, []*value{pair}, nil, state{allowance: speculation, thunk: thunk}) })
	for _, part := range []*value{first, second} {
		if len(path) > 0 && path[0] == Step(Replace{thunk.v, part.v}) {
			return int(part.v)
		}
	}
	return 0
}
