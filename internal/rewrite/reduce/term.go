// Package reduce answers questions about reduction itself, which a machine that shares work
// cannot: what one step gives, whether a term reduces to another (step.go), whether two
// terms have a common reduct (join.go), and whether a term provably has no normal form
// (normalise.go). It substitutes in immutable terms with de Bruijn indices, so it suits small
// terms. All work is done by a Reducer, which stops when its fuel or its budget ends.
package reduce

import (
	"errors"
	"fmt"
	"hash/maphash"
	"math"

	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// Kind says which fields of a Term count.
type Kind uint8

const (
	Var      Kind = iota // Index, from 0 for the nearest λ
	Lam                  // Body, and perhaps a Symbol with the binder's name
	App                  // Fun Arg
	Constant             // Symbol
)

// A Term never changes, so terms share their parts freely.
type Term struct {
	Body, Fun, Arg *Term
	Symbol         *Symbol
	Index          int32
	Kind           Kind

	// These two look neither into definitions nor past a primitive that is applied.
	normal, headNormal bool

	free  int32  // how many of the enclosing λs it may refer to
	depth int32  // of the tree
	size  int64  // the nodes of the tree, up to a bound that cannot overflow
	hash  uint64 // of its shape, in which all variables are alike
}

// A Symbol is a name that no λ binds. Two with the same name and home are the same.
type Symbol struct {
	Name       string
	Definition *Term       // which is closed, if it is a defined name
	Home       fault.Place // of that definition
	Primitive  bool        // an integer or an operation, whose rules this package does not know
}

func (s *Symbol) is(other *Symbol) bool { return s.Name == other.Name && s.Home == other.Home }

// Size returns the number of nodes of t as a tree.
func (t *Term) Size() int64 { return t.size }

// A Reducer makes and compares terms. At a limit its methods panic, and Within recovers.
type Reducer struct {
	budget     *budget.Budget
	fuel       int64 // nodes that may still be made or visited
	held, room int64 // nodes that may be in use, and how many fit
	nesting    int32 // of the calls that a term's depth does not bound
}

// Unlimited is fuel that does not end.
const Unlimited = math.MaxInt64

// ErrGaveUp means that the fuel has run out, or that a term is outside what a method can handle.
var ErrGaveUp = errors.New("gave up")

// MaxDepth bounds the depth of a term, since the methods recurse on the Go stack.
const MaxDepth = 100_000

var errDeep = &gear.LimitError{Reason: "a term is nested too deeply to be reduced step by step"}

type stop struct{ err error }

// Within calls work with a Reducer, and returns the reason if that was stopped.
func Within(b *budget.Budget, fuel int64, work func(*Reducer)) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case stop:
			err = cause.err
		default:
			panic(cause)
		}
	}()
	const perNode = 160 // bytes, with the collector's slack
	work(&Reducer{budget: b, fuel: fuel, room: headroom.Room(b) / perNode})
	return nil
}

func (r *Reducer) visit() {
	if r.fuel--; r.fuel < 0 {
		panic(stop{ErrGaveUp})
	} else if r.fuel%4096 == 0 {
		if err := r.budget.Poll(); err != nil {
			panic(stop{err})
		}
	}
}

func (r *Reducer) hold(nodes int64) {
	if r.held += nodes; r.held > r.room {
		panic(stop{gear.ErrMemory})
	}
}

func (r *Reducer) enter() {
	if r.nesting++; r.nesting > MaxDepth {
		panic(stop{errDeep})
	}
}

func (r *Reducer) leave() { r.nesting-- }

func (r *Reducer) make(t Term) *Term {
	r.visit()
	if r.hold(1); t.depth > MaxDepth {
		panic(stop{errDeep})
	}
	return &t
}

func mix(a, b uint64) uint64 {
	h := (a*0x9e3779b97f4a7c15 + b) * 0xbf58476d1ce4e5b9
	return h ^ h>>31
}

var seed = maphash.MakeSeed()

// Var returns a variable.
func (r *Reducer) Var(index int32) *Term {
	return r.make(Term{Kind: Var, Index: index, free: index + 1, size: 1, hash: 1, normal: true, headNormal: true})
}

// Constant returns a symbol as a term.
func (r *Reducer) Constant(s *Symbol) *Term {
	return r.make(Term{Kind: Constant, Symbol: s, size: 1, hash: maphash.String(seed, s.Name), normal: true, headNormal: true})
}

// Lam returns a λ. Its binder's name is only for printing, and may be nil.
func (r *Reducer) Lam(binder *Symbol, body *Term) *Term {
	return r.make(Term{
		Kind: Lam, Symbol: binder, Body: body, normal: body.normal, headNormal: body.headNormal,
		free: max(body.free-1, 0), depth: body.depth + 1, size: body.size + 1, hash: mix(body.hash, 2),
	})
}

// App returns an application.
func (r *Reducer) App(fun, arg *Term) *Term {
	stuck := fun.headNormal && fun.Kind != Lam && !fun.isPrimitive()
	return r.make(Term{
		Kind: App, Fun: fun, Arg: arg, normal: stuck && fun.normal && arg.normal, headNormal: stuck,
		free: max(fun.free, arg.free), depth: max(fun.depth, arg.depth) + 1, size: min(fun.size+arg.size+1, 1<<60), hash: mix(fun.hash, arg.hash),
	})
}

func (t *Term) isPrimitive() bool { return t.Kind == Constant && t.Symbol.Primitive }

// head returns what is at the bottom of the applications of t.
func (t *Term) head() *Term {
	for t.Kind == App {
		t = t.Fun
	}
	return t
}

// Read converts a parsed term, with the values of its top-level definitions in place of
// their names. It gives up on a term with more nodes than MaxDepth.
func (r *Reducer) Read(t *term.Term) *Term {
	if len(t.Nodes) > MaxDepth {
		panic(stop{ErrGaveUp})
	}
	levels, values := make([]int32, len(t.Binders)), make([]*Term, len(t.Binders))
	var read func(ref term.Ref, level int32) *Term
	read = func(ref term.Ref, level int32) *Term {
		switch n := t.Nodes[ref]; {
		case n.Kind == term.Var && values[n.A] != nil:
			return values[n.A]
		case n.Kind == term.Var:
			return r.Var(level - 1 - levels[n.A])
		case n.Kind == term.Lam:
			levels[n.A] = level
			return r.Lam(nil, read(n.B, level+1))
		case n.Kind == term.App:
			return r.App(read(n.A, level), read(n.B, level))
		case n.Kind == term.Free:
			return r.Constant(&Symbol{Name: t.Free[n.A]})
		default:
			o := t.Origins[n.A]
			return r.Constant(&Symbol{Name: fmt.Sprintf("<%d %d>", o.Op, o.Value), Primitive: true})
		}
	}
	root := t.Root
	for n := t.Nodes[root]; n.Kind == term.App && t.Nodes[n.A].Kind == term.Lam; n = t.Nodes[root] {
		values[t.Nodes[n.A].A], root = read(n.B, 0), t.Nodes[n.A].B
	}
	return read(root, 0)
}

// Equal reports whether two terms differ only in the names of their binders.
func (r *Reducer) Equal(a, b *Term) bool { return r.alike(a, b, 0, math.MaxInt32) }

// alike compares two terms that are under depth λs. It does not tell apart the variables
// that are bound more than reach λs further out.
func (r *Reducer) alike(a, b *Term, depth, reach int32) bool {
	switch r.visit(); {
	case a == b:
		return true
	case a.hash != b.hash || a.Kind != b.Kind:
		return false
	case a.Kind == Var:
		return a.Index == b.Index || min(a.Index, b.Index)-depth >= reach
	case a.Kind == Lam:
		return r.alike(a.Body, b.Body, depth+1, reach)
	case a.Kind == App:
		return r.alike(a.Fun, b.Fun, depth, reach) && r.alike(a.Arg, b.Arg, depth, reach)
	}
	return a.Symbol.is(b.Symbol)
}

// shift adds to the indices in t that are at least from.
func (r *Reducer) shift(t *Term, from, by int32) *Term {
	switch {
	case t.free <= from || by == 0:
		return t
	case t.Kind == Var:
		return r.Var(t.Index + by)
	case t.Kind == Lam:
		return r.Lam(t.Symbol, r.shift(t.Body, from+1, by))
	}
	return r.App(r.shift(t.Fun, from, by), r.shift(t.Arg, from, by))
}

// substitute puts arg for one index in t, and lowers those above it.
func (r *Reducer) substitute(t *Term, index int32, arg *Term) *Term {
	switch {
	case t.free <= index:
		return t
	case t.Kind == Lam:
		return r.Lam(t.Symbol, r.substitute(t.Body, index+1, arg))
	case t.Kind == App:
		return r.App(r.substitute(t.Fun, index, arg), r.substitute(t.Arg, index, arg))
	case t.Index == index:
		return r.shift(arg, 0, index)
	}
	return r.Var(t.Index - 1)
}

// beta contracts the application of a λ.
func (r *Reducer) beta(lam, arg *Term) *Term {
	r.visit()
	return r.substitute(lam.Body, 0, arg)
}

// A memo holds an answer for each of some pairs of terms.
type memo[Answer any] map[[2]uint64][]*entry[Answer]

type entry[Answer any] struct {
	a, b   *Term
	answer Answer
}

// at returns the place of the answer for a pair, and whether the pair was there already.
func (m memo[Answer]) at(r *Reducer, a, b *Term) (answer *Answer, known bool) {
	key := [2]uint64{a.hash, b.hash}
	for _, e := range m[key] {
		if r.Equal(e.a, a) && r.Equal(e.b, b) {
			return &e.answer, true
		}
	}
	r.hold(2)
	e := &entry[Answer]{a: a, b: b}
	m[key] = append(m[key], e)
	return &e.answer, false
}
