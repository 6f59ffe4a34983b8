package termtest

import (
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// An Outcome is what a run prints, and the place of its error if it has one.
type Outcome struct{ Output, FailsAt string }

// Evaluate runs a program of Arithmetic by need, with environments and Go's own
// stack. It reads 1, 2, 3…, and chooses as --seed 0 does. It gives up after fuel
// steps, or if a function is printed.
func Evaluate(t *term.Term, fuel int) (o Outcome, ok bool) {
	e := evaluator{Term: t, fuel: fuel, random: rand.NewPCG(0, 0)}
	defer func() {
		fault := recover()
		place, stopped := fault.(stop)
		if fault != nil && !stopped {
			panic(fault)
		}
		o, ok = Outcome{e.output.String(), string(place)}, !stopped || place != ""
	}()
	e.print(e.eval(t.Root, nil))
	return
}

// A stop unwinds the evaluator. It is the place of an error, or empty to give up.
type stop string

// A value is a function, or else an integer and where it was made.
type value struct {
	call  func(lazy) value
	n     int64
	place string
}

type lazy func() value

type environment struct {
	binder uint32
	value  lazy
	outer  *environment
}

type evaluator struct {
	*term.Term
	fuel   int
	output strings.Builder
	random rand.Source
	state  *value
	reads  int64
}

func (e *evaluator) print(v value) {
	if v.call != nil {
		panic(stop(""))
	}
	e.output.WriteString(strconv.FormatInt(v.n, 10) + "\n")
}

func (e *evaluator) eval(ref term.Ref, env *environment) value {
	if e.fuel--; e.fuel < 0 {
		panic(stop(""))
	}
	switch n := e.Nodes[ref]; n.Kind {
	case term.Var:
		for env.binder != n.A {
			env = env.outer
		}
		return env.value()
	case term.Lam:
		return value{call: func(arg lazy) value { return e.eval(n.B, &environment{n.A, arg, env}) }}
	case term.App:
		var thunk *value
		return apply(e.eval(n.A, env), func() value {
			if thunk == nil {
				thunk = new(e.eval(n.B, env))
			}
			return *thunk
		})
	default:
		return e.primitive(e.Origins[n.A])
	}
}

func apply(f value, arg lazy) value {
	if f.call == nil {
		panic(stop(f.place))
	}
	return f.call(arg)
}

func curried(f func(a, b lazy) value) value {
	return value{call: func(a lazy) value { return value{call: func(b lazy) value { return f(a, b) }} }}
}

func pick(first bool, a, b lazy) value {
	if first {
		return a()
	}
	return b()
}

func (e *evaluator) primitive(o ground.Origin) value {
	switch o.Op {
	case ground.Literal:
		return value{n: o.Value, place: o.Place}
	case ground.Read, ground.Get:
		return value{call: func(k lazy) value {
			found := value{place: o.Place}
			if o.Op == ground.Read {
				e.reads++
				found.n = e.reads
			} else if e.state != nil {
				found = *e.state
			}
			return apply(k(), func() value { return found })
		}}
	case ground.Print:
		return curried(func(x, k lazy) value { e.print(x()); return k() })
	case ground.Fail:
		return value{call: func(text lazy) value { text(); panic(stop(o.Place)) }}
	case ground.Set:
		return curried(func(x, k lazy) value { e.state = new(x()); return k() })
	case ground.Choose:
		return curried(func(a, b lazy) value { return pick(e.random.Uint64()>>63 == 0, a, b) })
	}
	return curried(func(left, right lazy) value {
		a, b := left(), right()
		n, ok := ground.Compute(o.Op, a.n, b.n)
		if !ok || a.call != nil || b.call != nil {
			panic(stop(o.Place))
		}
		if o.Op.Compares() {
			return curried(func(a, b lazy) value { return pick(n != 0, a, b) })
		}
		return value{n: n, place: o.Place}
	})
}

// Counting is the input that Evaluate reads, as far as n.
func Counting(n int) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(strconv.Itoa(i+1) + " ")
	}
	return b.String()
}
