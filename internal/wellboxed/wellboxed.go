// Package wellboxed checks that a graph is one of the paper's well-boxed
// graphs, laid out as package graph says. It is for tests.
package wellboxed

import (
	"errors"
	"fmt"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// A role is what a word after a node's header is for.
type role uint8

const (
	data role = iota
	premise
	conclusion
	shared // all the premises of a C
)

var roles = [...][graph.NodeWords]role{
	graph.Ax:          {graph.Out: conclusion, graph.Other: conclusion},
	graph.Cut:         {graph.Out: premise, graph.Other: premise},
	graph.Tensor:      {graph.Out: conclusion, graph.Left: premise, graph.Right: premise},
	graph.Par:         {graph.Out: conclusion, graph.Left: premise, graph.Right: premise},
	graph.Bang:        {graph.Out: conclusion, graph.In: premise},
	graph.Dereliction: {graph.Out: conclusion, graph.In: premise},
	graph.Contraction: {graph.Out: conclusion, graph.Count: shared},
	graph.Root:        {graph.Out: premise},
	graph.Atom:        {graph.Out: conclusion},
	graph.Stuck:       {graph.Out: conclusion, graph.Left: premise, graph.Right: premise},
	graph.Input:       {graph.Out: conclusion},
	graph.Number:      {graph.Out: conclusion},
	graph.Op:          {graph.Out: conclusion, graph.Left: premise, graph.Right: premise},
}

// A box is a range of the arena.
type box struct{ start, end graph.Addr }

func (b box) holds(a graph.Addr) bool { return b.start <= a && a < b.end }

type checker struct {
	*graph.Graph
	around   []box              // by node: the innermost box, or the whole arena; a ! is inside its own
	parent   map[graph.Addr]box // by !: the box around its own
	open     []box              // around the node that the first pass has reached
	premises []uint32           // by node: the edges found that end at a C
}

// Check returns the first fault in a graph that has no dead nodes, such as an
// initial one: boxes are nested or disjoint, every edge joins a conclusion to a
// premise, each C counts its premises, and an edge leaves a box only by its !
// or towards a C.
func Check(g *graph.Graph) error {
	if len(g.Words) == 0 || len(g.Words)%graph.NodeWords != 0 || g.Kind(0) != graph.Root {
		return errors.New("the arena is not a Root followed by whole nodes")
	}
	c := &checker{
		Graph:    g,
		parent:   map[graph.Addr]box{},
		open:     []box{{0, graph.Addr(len(g.Words))}},
		premises: make([]uint32, len(g.Words)/graph.NodeWords),
	}
	for _, pass := range []func(graph.Addr) error{c.header, c.edges, c.count} {
		for n := graph.Addr(0); int(n) < len(g.Words); n += graph.NodeWords {
			if err := pass(n); err != nil {
				return fmt.Errorf("node %d: %w", n, err)
			}
		}
	}
	return nil
}

func (c *checker) boxOf(a graph.Addr) box { return c.around[a/graph.NodeWords] }

// header checks what can be known of n alone, and finds its box.
func (c *checker) header(n graph.Addr) error {
	if int(c.Kind(n)) >= len(roles) {
		return fmt.Errorf("unknown kind %d", c.Kind(n))
	}
	if int(graph.SiteOf(c.Words[n])) >= len(c.Sites) || int(c.Site(n).Name) >= len(c.Names) {
		return errors.New("its site or name does not exist")
	}
	for !c.open[len(c.open)-1].holds(n) {
		c.open = c.open[:len(c.open)-1]
	}
	b := c.open[len(c.open)-1]
	if c.Kind(n) == graph.Bang {
		size := c.Words[n+graph.Size]
		if size < 2*graph.NodeWords || size%graph.NodeWords != 0 || size > b.end-n {
			return fmt.Errorf("a box of %d words is not nested in the one around it", size)
		}
		c.parent[n], b = b, box{n, n + size}
		c.open = append(c.open, b)
	}
	c.around = append(c.around, b)
	return nil
}

func (c *checker) role(port graph.Addr) role {
	if int(port) >= len(c.Words) {
		return data
	}
	return roles[c.Kind(port)][port%graph.NodeWords]
}

func (c *checker) edges(n graph.Addr) error {
	for port := n + 1; port < n+graph.NodeWords; port++ {
		from, far := c.role(port), c.Words[port]
		if from == data || from == shared || far == port && c.Kind(n) == graph.Op {
			continue
		}
		to := c.role(far)
		switch {
		case to == data || (from == conclusion) == (to == conclusion):
			return fmt.Errorf("the edge from %d to %d does not join a conclusion to a premise", port, far)
		case to != shared && c.Words[far] != port:
			return fmt.Errorf("the edge from %d to %d does not lead back", port, far)
		case from == premise:
			continue
		}
		level := c.boxOf(n)
		if c.Kind(n) == graph.Bang {
			level = c.parent[n]
		}
		if to == shared {
			c.premises[far/graph.NodeWords]++
		}
		if target := c.boxOf(far); !target.holds(level.start) || to != shared && target != level {
			return fmt.Errorf("the edge from %d to %d crosses a box's border where there is no door", port, far)
		}
	}
	return nil
}

func (c *checker) count(n graph.Addr) error {
	if found := c.premises[n/graph.NodeWords]; c.Kind(n) == graph.Contraction && c.Words[n+graph.Count] != found {
		return fmt.Errorf("a C counts %d premises but has %d", c.Words[n+graph.Count], found)
	}
	return nil
}
