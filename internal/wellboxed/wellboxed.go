// Package wellboxed checks the invariant of the machine's graphs, for the tests and for dgoimc
// check. The paper calls a graph well-boxed if its boxes, the subgraphs that are copied as a
// unit, are nested or disjoint, and edges leave a box only through its doors. The check also
// covers the layout in memory that package graph describes.
package wellboxed

import (
	"errors"
	"fmt"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// A role says what one of the three words after a node's header holds.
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
	around   []box    // by node: the innermost box, or the whole arena; a ! is outside its own
	open     []box    // around the node that the first pass has reached
	premises []uint32 // by node: the edges found that end at a C

	deadPremises bool // whether a C may count more than those
}

// Check returns the first fault in a graph that has no dead nodes, such as an
// initial one: boxes are nested or disjoint, every edge joins a conclusion to a
// premise, each C counts its premises, and an edge leaves a box only by its !
// or towards a C.
func Check(g *graph.Graph) error {
	all := make([]graph.Addr, len(g.Words)/graph.NodeWords)
	for i := range all {
		all[i] = graph.Addr(i * graph.NodeWords)
	}
	return check(g, all)
}

// CheckReachable is Check for an arena that also holds garbage. It checks only the nodes that
// can be reached from the given ones, and returns their number.
func CheckReachable(g *graph.Graph, from []graph.Addr) (nodes int, err error) {
	found := reachable(g, from)
	return len(found), check(g, found)
}

// CheckLive is CheckReachable for a machine that has dropped or collected garbage. A C there goes
// on counting its dead premises, so it must only count no fewer than it has.
func CheckLive(g *graph.Graph, from []graph.Addr) error {
	return newChecker(g, true).all(reachable(g, from))
}

// reachable returns the nodes that the given ones lead to, in ascending order.
func reachable(g *graph.Graph, from []graph.Addr) []graph.Addr {
	c, seen := checker{Graph: g}, make([]bool, len(g.Words)/graph.NodeWords)
	var found []graph.Addr
	reach := func(a graph.Addr) {
		if i := int(a / graph.NodeWords); i < len(seen) && !seen[i] {
			seen[i], found = true, append(found, graph.Node(a))
		}
	}
	for _, a := range from {
		reach(a)
	}
	for i := 0; i < len(found); i++ {
		for port := found[i] + 1; port < found[i]+graph.NodeWords; port++ {
			if role := c.role(port); role == premise || role == conclusion {
				reach(g.Words[port])
			}
		}
	}
	found = found[:0]
	for i, live := range seen {
		if live {
			found = append(found, graph.Addr(i*graph.NodeWords))
		}
	}
	return found
}

// check looks at some nodes, which are in ascending order.
func check(g *graph.Graph, nodes []graph.Addr) error {
	if len(g.Words) == 0 || len(g.Words)%graph.NodeWords != 0 || g.Kind(0) != graph.Root {
		return errors.New("the arena is not a Root followed by whole nodes")
	}
	return newChecker(g, false).all(nodes)
}

func newChecker(g *graph.Graph, deadPremises bool) *checker {
	return &checker{
		Graph:        g,
		around:       make([]box, len(g.Words)/graph.NodeWords),
		open:         []box{{0, graph.Addr(len(g.Words))}},
		premises:     make([]uint32, len(g.Words)/graph.NodeWords),
		deadPremises: deadPremises,
	}
}

func (c *checker) all(nodes []graph.Addr) error {
	for _, pass := range []func(graph.Addr) error{c.header, c.edges, c.count} {
		for _, n := range nodes {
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
		c.open = append(c.open, box{n, n + size})
	}
	c.around[n/graph.NodeWords] = b
	return nil
}

func (c *checker) role(port graph.Addr) role {
	if int(port) >= len(c.Words) || int(c.Kind(port)) >= len(roles) {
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
		if to == shared {
			c.premises[far/graph.NodeWords]++
		}
		target := c.boxOf(far)
		if c.Kind(far) == graph.Bang {
			target = box{graph.Node(far), graph.Node(far) + c.Words[graph.Node(far)+graph.Size]}
		}
		if !target.holds(level.start) || to != shared && target != level {
			return fmt.Errorf("the edge from %d to %d crosses a box's border where there is no door", port, far)
		}
	}
	return nil
}

func (c *checker) count(n graph.Addr) error {
	counted, found := c.Words[n+graph.Count], c.premises[n/graph.NodeWords]
	if c.Kind(n) == graph.Contraction && (counted < found || counted > found && !c.deadPremises) {
		return fmt.Errorf("a C counts %d premises but has %d", counted, found)
	}
	return nil
}
