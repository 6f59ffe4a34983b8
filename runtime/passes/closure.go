package passes

import (
	"encoding/binary"
	"slices"

	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// A closure is a subterm with its environment. The box stack says which copy of each enclosing
// box it is in.
type closure struct {
	port  graph.Addr // to go up from
	boxes stack
}

// An unfolder builds the graph that rewriting would have left, by sending the
// token from each free variable back to the argument that it stands for.
type unfolder struct {
	*Machine
	out     *graph.Graph
	builder graph.Builder
	shared  map[string]graph.Addr // by a C and the copy that it is in: its C in out
	todo    []pending
}

// A pending closure is to be copied above a port of the new graph.
type pending struct {
	closure
	to graph.Addr
}

// WeakHead returns the answer that Run has stopped at, as a new graph. Its passes
// are not counted or traced.
func (m *Machine) WeakHead() (*graph.Graph, error) {
	out, scout := *m.g, *m
	out.Words = nil
	scout.token, scout.counts, scout.values = token{}, new(exact.Stats), make([]value, 1)
	u := unfolder{Machine: &scout, out: &out, shared: map[string]graph.Addr{}}
	if err := u.head(m, out.Add(graph.Root, 0)+graph.Out); err != nil {
		return nil, err
	}
	for len(u.todo) > 0 {
		next := u.todo[len(u.todo)-1]
		u.todo = u.todo[:len(u.todo)-1]
		if err := u.copy(next); err != nil {
			return nil, err
		}
	}
	return &out, nil
}

// head starts to build, above a port, what the token of m has stopped at.
func (u *unfolder) head(m *Machine, port graph.Addr) error {
	f, err := m.found()
	switch {
	case err != nil:
		return err
	case f.form == graph.Integer:
		u.builder.Start(u.out, port)
		u.builder.Integer(f.number, graph.SiteOf(m.g.Words[graph.Node(m.at)]))
		return nil
	case f.form == graph.Abstraction && m.result != nil:
		return u.boolean(m, port)
	case f.form == graph.Neutral:
		_, args := m.neutral()
		for i := len(args) - 1; i >= 0; i-- {
			arg, err := u.argument(args[i])
			if err != nil {
				return err
			}
			u.builder.Start(u.out, port)
			u.builder.Apply(0)
			app := u.out.Above(port)
			u.todo, port = append(u.todo, pending{arg, app.Arg}), app.Fun
		}
	}
	below := m.from // a stalled operator
	if m.result == nil {
		below = m.g.Words[graph.Node(m.from)+graph.Out] // a box that the token has entered
	}
	u.todo = append(u.todo, pending{closure{below, m.b}, port})
	return nil
}

// boolean builds the result of a comparison that has no argument, or has only its first.
func (u *unfolder) boolean(m *Machine, port graph.Addr) error {
	var first graph.Addr
	given, holds := len(m.s) > 1, m.result.number.Bool
	if given && holds {
		var q *question
		arg, err := u.argument(value{from: m.at, question: q.then(m.s[2]).then(l), boxes: m.b})
		if err != nil {
			return err
		}
		first = u.share(arg, 0)
	}
	u.builder.Start(u.out, port)
	if !given {
		first = u.builder.Lambda(0)
	}
	if second := u.builder.Lambda(0); holds {
		u.builder.Variable(first, 0)
	} else {
		u.builder.Variable(second, 0)
	}
	return nil
}

// argument runs the token on v's question until a single signature is left on its stack. The
// token has then just entered the argument that the question asks about.
func (u *unfolder) argument(v value) (closure, error) {
	for u.begin(v); ; {
		t := u.nextPass()
		if err := u.uncountedPass(t); err != nil {
			return closure{}, err
		}
		if len(u.s) == 1 && len(u.notes) == 0 && (t == exact.Tensor || t == exact.Spine) {
			return closure{u.from, slices.Clone(u.b)}, nil
		}
	}
}

func (u *unfolder) copy(p pending) error {
	g, b := u.g, &u.builder
	// A box is one range of the arena, so what the free variables stand for is added first.
	binders := map[graph.Addr]graph.Addr{}
	terms := subterms(g, p.port)
	for _, s := range terms {
		if _, known := binders[s.Binder]; s.Form == graph.Abstraction {
			binders[s.Binder] = 0
		} else if s.Form == graph.Variable && !known {
			c, err := u.substitution(s.Binder, p.boxes[:u.depth(s.Binder)])
			if err != nil {
				return err
			}
			binders[s.Binder] = c
		}
	}
	b.Start(u.out, p.to)
	for _, s := range terms {
		switch site := graph.SiteOf(g.Words[s.Node]); s.Form {
		case graph.Variable:
			b.Variable(binders[s.Binder], site)
		case graph.Abstraction:
			binders[s.Binder] = b.Lambda(site)
		case graph.Application, graph.Neutral:
			b.Apply(site)
		case graph.Constant:
			b.Atom(s.Number, site)
		case graph.Integer:
			b.Integer(g.Number(g.Words[s.Node+graph.In]), site)
		case graph.Operation:
			b.Operation(site)
		default:
			return new(Unsupported)
		}
	}
	return u.checkMemory(int64(len(u.out.Words) / graph.NodeWords))
}

// subterms lists the term above a port in prefix order.
func subterms(g *graph.Graph, port graph.Addr) (terms []graph.Shape) {
	for todo := []graph.Addr{port}; len(todo) > 0; {
		s := g.Above(todo[len(todo)-1])
		terms, todo = append(terms, s), todo[:len(todo)-1]
		for _, part := range [...]graph.Addr{s.Body, s.Arg, s.Fun} {
			if part != 0 {
				todo = append(todo, part)
			}
		}
	}
	return terms
}

// substitution returns the new C for the variable of c, in one copy of its box.
func (u *unfolder) substitution(c graph.Addr, boxes stack) (graph.Addr, error) {
	key := binary.AppendUvarint(nil, uint64(c))
	for _, signature := range boxes {
		signature.walk(func(e *entry) bool {
			key = binary.AppendUvarint(append(key, byte(e.kind)), uint64(e.number))
			return true
		})
	}
	if known, ok := u.shared[string(key)]; ok {
		return known, nil
	}
	below := graph.Node(u.g.Words[c+graph.Out])
	arg, err := closure{port: below + graph.Out}, u.poll()
	if err == nil && u.g.Kind(below) == graph.Par {
		arg, err = u.argument(value{from: c + graph.Out, boxes: boxes})
	}
	u.shared[string(key)] = u.share(arg, graph.SiteOf(u.g.Words[c]))
	return u.shared[string(key)], err
}

// share returns a new C, which is cut against a closure that is yet to be copied.
func (u *unfolder) share(arg closure, site uint32) graph.Addr {
	c, cut := u.out.Add(graph.Contraction, site), u.out.Add(graph.Cut, site)
	u.out.Link(c+graph.Out, cut+graph.Other)
	u.todo = append(u.todo, pending{arg, cut + graph.Out})
	return c
}
