package ir

import (
	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// A class is a set of subgraphs that are equal but for their names.
type class struct {
	size    int32 // in term nodes
	reach   int32 // how many enclosing boxes it depends on; 0 if closed
	members int32
	effects bool // an effect is written in it
	shared  Var  // once it has been given a definition
}

// classKey spells a class by de Bruijn index, and by the classes of its parts.
type classKey struct {
	form   graph.Form
	a, b   int32
	origin uint32
}

// classifier sorts every subgraph into its class.
type classifier struct {
	g       *graph.Graph
	of      []int32 // by node: a subgraph's class, or the depth of a C
	classes []class
	byKey   map[classKey]int32
	stack   *deep.Stack
	grow    func(nodes int)
	level   int // of the recursion
}

func classify(stack *deep.Stack, g *graph.Graph, grow func(nodes int)) *classifier {
	c := &classifier{g: g, of: make([]int32, len(g.Words)/graph.NodeWords), byKey: map[classKey]int32{}, stack: stack, grow: grow}
	c.walk(graph.Result, 0)
	c.byKey = nil
	return c
}

// above returns the class of the subgraph above a port.
func (c *classifier) above(port graph.Addr) *class {
	return &c.classes[c.of[c.g.Words[port]/graph.NodeWords]]
}

func (c *classifier) walk(port graph.Addr, depth int32) int32 {
	if !c.stack.Enter() {
		return deep.Hop(c.stack, func() int32 { return c.walk(port, depth) })
	}
	defer c.stack.Leave()

	// Each class will be at least one node of the tree, and so will each subgraph that is open.
	c.level++
	c.grow(len(c.classes) + c.level)
	s := c.g.Above(port)
	key, made := classKey{form: s.Form}, class{size: 1}
	switch s.Form {
	case graph.Variable:
		key.a = depth - c.of[s.Binder/graph.NodeWords]
		made.reach = key.a
	case graph.Abstraction:
		c.of[s.Binder/graph.NodeWords] = depth
		if key.a = c.walk(s.Body, depth+1); c.g.Floated(s.Node) {
			key.b = 1 // by value its argument waits
		}
		body := c.classes[key.a]
		made.size, made.reach = body.size+1, max(body.reach-1, 0)
		made.effects = body.effects
	case graph.Constant:
		key.origin = s.Number
	case graph.Integer:
		key.origin = c.g.Site(s.Node).Origin
	case graph.Application, graph.Operation:
		key.a = c.walk(s.Fun, depth)
		if key.b = key.a; s.Arg != 0 {
			key.b = c.walk(s.Arg, depth)
		}
		if s.Form == graph.Operation {
			key.origin = c.g.Site(s.Node).Origin
		}
		fun, arg := c.classes[key.a], c.classes[key.b]
		made.size, made.reach = fun.size+arg.size+1, max(fun.reach, arg.reach)
		made.effects = fun.effects || arg.effects || s.Form == graph.Operation && c.g.Origin(s.Node).Op.IsEffect()
	}
	id, ok := c.byKey[key]
	if !ok {
		id = int32(len(c.classes))
		c.byKey[key], c.classes = id, append(c.classes, made)
	}
	c.level--
	c.classes[id].members++
	c.of[s.Node/graph.NodeWords] = id
	return id
}
