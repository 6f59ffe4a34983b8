package ir

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// minShared is the size from which a repeated subterm is worth a definition.
const minShared = 16

// position is where a subgraph stands in its parent.
type position uint8

const (
	elsewhere position = iota
	underLam           // the body of a λ, or the spine of that body
	field              // an argument in \z.z a b
)

// Read returns the term that an initial graph stands for. The graph's free variables become
// its first parameters.
//
// With optimise, recursive definitions become cycles, and a closed value that is repeated is
// read once and defined at the top, which keeps machine-generated terms small.
//
// Read calls grow with an estimate of the tree's size as that grows, so that the caller can
// stop it with deep.Stop before it takes too much memory. The size is in nodes, and each level
// of nesting counts as half a node, for the Go stack that it takes in every pass.
func Read(stack *deep.Stack, g *graph.Graph, optimise bool, route exact.Route, grow func(nodes int)) *Tree {
	grow(0)
	r := reader{g: g, grow: grow, vars: make([]Var, len(g.Words)/graph.NodeWords)}
	r.t = &Tree{Sites: make([]uint32, 1), Origins: g.Origins, strayEffects: strayEffects(g), Stack: stack}
	if optimise {
		r.classes = classify(stack, g, grow)
		r.findGroups()
	}
	if route != exact.ByNeed {
		r.delayed = exact.Delayed(g)
	}
	for range g.Constants {
		r.t.NewVar(0)
	}
	root := r.read(graph.Result, elsewhere)
	for _, def := range slices.Backward(r.defs) {
		def.Body = root
		root = r.t.Add(def)
	}
	for i := range slices.Backward(g.Constants) {
		root = r.t.Add(Node{Kind: Lam, Var: Var(1 + i), Body: root})
	}
	r.t.Root = root
	r.tiePure()
	if route != exact.ByNeed {
		r.t.byValue(route)
	}
	grow(len(r.t.Nodes) + r.deepest/2)
	return r.t
}

type reader struct {
	g              *graph.Graph
	t              *Tree
	vars           []Var // by C node
	classes        *classifier
	defs           []Node // the Lets of shared values, without bodies
	recursions     []Expr // each Y (\a.t) that is a cycle only if it reaches no effect
	delayed        []bool // by site; nil by need
	grow           func(nodes int)
	level, deepest int // of the recursion

	groups   map[graph.Addr]*graph.Group // by the C node of a variable that stands for one
	subtrees map[Var]*subtree
}

func (r *reader) read(port graph.Addr, at position) Expr {
	if !r.t.Stack.Enter() {
		return deep.Hop(r.t.Stack, func() Expr { return r.read(port, at) })
	}
	defer r.t.Stack.Leave()

	r.level++
	defer func() { r.level-- }()
	r.deepest = max(r.deepest, r.level)
	r.grow(len(r.t.Nodes) + r.deepest/2)
	s := r.g.Above(port)
	// Sharing any other application could keep a large result alive.
	if r.classes != nil && (at == field && r.delayed == nil || at != underLam && s.Form == graph.Abstraction) {
		c := r.classes.above(port)
		if c.reach == 0 && (!c.effects || s.Form == graph.Abstraction) && c.members > 1 && c.size >= minShared {
			if c.shared == 0 {
				value := r.shape(s, at)
				c.shared = r.newVar(s.Node)
				r.defs = append(r.defs, Node{Kind: Let, Var: c.shared, Arg: value})
			}
			return r.use(c.shared)
		}
	}
	return r.shape(s, at)
}

func (r *reader) shape(s graph.Shape, at position) Expr {
	switch s.Form {
	case graph.Variable:
		return r.use(r.vars[s.Binder/graph.NodeWords])
	case graph.Constant:
		return r.use(Var(1 + s.Number))
	case graph.Abstraction:
		v := r.bind(s)
		return r.t.Add(Node{Kind: Lam, Var: v, Body: r.read(s.Body, underLam)})
	case graph.Integer:
		return r.t.Add(Node{Kind: Int, Origin: r.g.Site(s.Node).Origin})
	case graph.Operation:
		n := Node{Kind: Op, Origin: r.g.Site(s.Node).Origin, Body: r.read(s.Fun, elsewhere)}
		if s.Arg != 0 {
			n.Arg = r.read(s.Arg, elsewhere)
		}
		if r.t.Op(n) == ground.ReadLine {
			n.Body, n.Arg = r.lineOrEnd(n.Body, n.Arg), 0
		}
		return r.t.Add(n)
	}
	strict := r.delayed != nil && !r.delayed[graph.SiteOf(r.g.Words[s.Node])]
	if e := r.recursion(s, strict); e != 0 {
		return e
	}

	fun := r.g.Above(s.Fun)
	if fun.Form != graph.Abstraction {
		funAt, argAt := elsewhere, elsewhere
		if at == underLam {
			funAt, argAt = underLam, r.argument(s)
		}
		body := r.read(s.Fun, funAt)
		if r.descend(body, s.Arg) {
			return body
		}
		return r.t.Add(Node{Kind: App, Strict: strict, Body: body, Arg: r.read(s.Arg, argAt)})
	}
	v := r.bind(fun)
	if r.classes != nil && r.classes.above(s.Fun) == r.classes.above(s.Arg) {
		// M M is (\x.x x) M, the form in which fixed points are recognised.
		twice := r.t.Add(Node{Kind: App, Body: r.use(v), Arg: r.use(v)})
		return r.t.Add(Node{Kind: Let, Var: v, Arg: r.shape(r.g.Above(s.Arg), elsewhere), Body: twice})
	}
	return r.t.Add(Node{Kind: Let, Strict: strict, Var: v, Arg: r.read(s.Arg, elsewhere), Body: r.scope(fun, elsewhere)})
}

// lineOrEnd returns \lines.lines (\_ _ _.k (lines true)) end. So readLine has one operand, which
// it applies to a list of a line or none.
func (r *reader) lineOrEnd(end, k Expr) Expr {
	t := r.t
	lam := func(v Var, body Expr) Expr { return t.Add(Node{Kind: Lam, Var: v, Body: body}) }
	app := func(fun, arg Expr) Expr { return t.Add(Node{Kind: App, Body: fun, Arg: arg}) }
	lines, first := t.NewVar(0), t.NewVar(0)
	arm := app(k, app(r.use(lines), lam(first, lam(t.NewVar(0), r.use(first)))))
	for range 3 {
		arm = lam(t.NewVar(0), arm)
	}
	return lam(lines, app(app(r.use(lines), arm), end))
}

// argument says where the argument of an application in a λ's spine stands.
func (r *reader) argument(app graph.Shape) position {
	if r.classes == nil {
		return elsewhere
	}
	const maxFields = 8
	for range maxFields {
		head := r.g.Above(app.Fun)
		if head.Form == graph.Variable && r.classes.above(app.Fun).reach == 1 && r.g.Words[head.Binder+graph.Count] == 1 {
			return field
		}
		if app = head; app.Form != graph.Application {
			break
		}
	}
	return elsewhere
}

func (r *reader) bind(lam graph.Shape) Var {
	v := r.newVar(lam.Node)
	r.vars[lam.Binder/graph.NodeWords] = v
	return v
}

func (r *reader) newVar(node graph.Addr) Var { return r.t.NewVar(graph.SiteOf(r.g.Words[node])) }

func (r *reader) use(v Var) Expr { return r.t.Add(Node{Kind: Use, Var: v}) }
