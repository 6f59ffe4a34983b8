package lockstep

import (
	"errors"
	"fmt"

	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/internal/rewrite/sam"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// A matcher lays a configuration over a well-boxed graph, edge by edge. It spells
// the translation out again, so as not to take the frontend's word for it.
type matcher struct {
	g       *graph.Graph
	binders map[*sam.Variable]graph.Addr
	nodes   int
	err     error // the first; what is found after it means nothing
}

// translation checks a graph of so many nodes, and the place of its token.
func (c *checker) translation(nodes int) error {
	m := matcher{g: &c.dgoim.Graph, binders: c.binders}
	hole := m.context(c.sam.Context, graph.Result)
	m.term(c.sam.Focus, hole)
	if m.err != nil {
		return m.err
	}
	token := m.g.Words[hole]
	if c.sam.Value {
		token = m.g.Words[graph.Node(token)+graph.In]
	}
	switch {
	case m.nodes != nodes || int64(nodes) != c.dgoim.Nodes()-c.dead:
		return fmt.Errorf("it should have %d nodes, but has %d, and the machine counts %d", m.nodes, nodes, c.dgoim.Nodes())
	case token != c.dgoim.Token:
		return errors.New("the token is not at the hole")
	}
	return nil
}

// follow crosses the edge at a port, which must end at a given port of a new node.
func (m *matcher) follow(port graph.Addr, kind graph.Kind, end graph.Addr, what string) graph.Addr {
	far := m.g.Words[port]
	if m.err == nil && (m.g.Kind(far) != kind || far != graph.Node(far)+end) {
		m.err = fmt.Errorf("the edge at %d does not lead to %s", port, what)
	}
	if m.err != nil {
		return 0
	}
	m.nodes++
	return graph.Node(far)
}

func (m *matcher) term(t *sam.Term, port graph.Addr) {
	switch {
	case m.err != nil:
	case t.Kind == named.Var && !t.Var.Free:
		m.variable(t.Var, port)
	case t.Kind == named.App:
		m.term(t.Fun, m.application(t.Arg, port))
	default:
		before := m.nodes
		bang := m.follow(port, graph.Bang, graph.Out, "the ! of a value")
		m.content(t, bang+graph.In)
		if m.err == nil && int(m.g.Words[bang+graph.Size]) != (m.nodes-before)*graph.NodeWords {
			m.err = fmt.Errorf("the box of %v holds more than that", t)
		}
	}
}

func (m *matcher) content(t *sam.Term, port graph.Addr) {
	switch t.Kind {
	case named.Lam:
		par := m.follow(port, graph.Par, graph.Out, "the ⅋ of a λ")
		m.binders[t.Var] = m.follow(par+graph.Left, graph.Contraction, graph.Out, "the C of a λ")
		m.term(t.Body, par+graph.Right)
	case named.Stuck:
		stuck := m.follow(port, graph.Stuck, graph.Out, "a stuck application")
		m.variable(t.Fun.Var, stuck+graph.Left)
		m.variable(t.Arg.Var, stuck+graph.Right)
	default:
		if atom := m.follow(port, graph.Atom, graph.Out, "a constant"); m.err == nil && int64(m.g.Words[atom+graph.Value]) != t.Value.Int {
			m.err = fmt.Errorf("the constant is not %v", t)
		}
	}
}

func (m *matcher) variable(x *sam.Variable, port graph.Addr) {
	ax := m.follow(port, graph.Ax, graph.Out, "the Ax of a variable")
	if m.err == nil && m.g.Words[ax+graph.Other] != m.binders[x]+graph.Count {
		m.err = fmt.Errorf("an occurrence of %v does not lead to its C", x.Name)
	}
}

// application returns the port of the function.
func (m *matcher) application(arg *sam.Term, port graph.Addr) graph.Addr {
	ax := m.follow(port, graph.Ax, graph.Out, "the Ax of an application")
	tensor := m.follow(ax+graph.Other, graph.Tensor, graph.Right, "the right of a ⊗")
	d := m.follow(tensor+graph.Out, graph.Dereliction, graph.In, "a D")
	cut := m.follow(d+graph.Out, graph.Cut, graph.Other, "the Cut of an application")
	m.term(arg, tensor+graph.Left)
	return cut + graph.Out
}

// substitution returns the port of the term that x stands for.
func (m *matcher) substitution(x *sam.Variable) graph.Addr {
	m.nodes++
	return m.follow(m.binders[x]+graph.Out, graph.Cut, graph.Other, "the Cut of a substitution") + graph.Out
}

// context returns the port of the hole.
func (m *matcher) context(e sam.Context, port graph.Addr) graph.Addr {
	for _, l := range e {
		switch l.Kind {
		case sam.Argument:
			port = m.application(l.Term, port)
		case sam.Substitution:
			m.term(l.Term, m.substitution(l.Var))
		case sam.Demand:
			m.variable(l.Var, m.context(l.Inner, port))
			port = m.substitution(l.Var)
		}
	}
	return port
}
