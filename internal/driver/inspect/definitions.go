package inspect

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// A definition is one that stacks can hold: a top-level one, a local function of the user's,
// or the program's bare term.
type definition struct {
	name    string // that of a local function starts with its parent's, as in "sort.merge"
	pos     uint32
	prelude bool
	alone   stackID // a stack that holds only this, or 0

	top *definition // itself, or the top-level one around it. It is nil for the bare term
}

// findDefinitions reads the term's table of definitions.
func (c *compiler) findDefinitions(floated bool) {
	t := c.t
	for i := range t.Definitions {
		row := &t.Definitions[i]
		if c.rows[row.Binder] = row; row.Group != nil && c.rows[row.Group.Binder] == nil {
			c.rows[row.Group.Binder] = row
		}
	}
	isFunction := map[uint32]bool{}
	for _, n := range t.Nodes {
		if n.Kind == term.App && t.Nodes[n.A].Kind == term.Lam && t.Nodes[n.B].Kind == term.Lam && c.rows[t.Nodes[n.A].A] != nil {
			isFunction[t.Nodes[n.A].A] = true
		}
	}
	var shown graph.Definitions
	var top graph.Definition
	byStart := map[uint32]*definition{}
	for _, row := range slices.SortedFunc(slices.Values(t.Definitions), func(a, b graph.Definition) int { return cmp.Compare(a.Start, b.Start) }) {
		name := row.Name
		if row.Start >= top.End {
			top = row
			if c.isOfTest(row) {
				continue
			}
		} else if byStart[top.Start] == nil {
			continue
		} else if row.UsedAt == 0 && (isFunction[row.Binder] || row.Group != nil && row.Group.Functions) {
			name = top.Name + "." + name
		} else {
			continue
		}
		shown, byStart[row.Start] = append(shown, row), &definition{name: name, pos: row.Start, prelude: row.UsedAt != 0}
		byStart[row.Start].top = byStart[top.Start]
	}

	lets, body := t.TopLevel()
	find, bare := shown.Finder(), &definition{name: "the main term", pos: t.Nodes[body].Pos}
	if c.suspected != nil {
		bare.name = "the test"
	}
	c.defAt = func(pos uint32) *definition {
		if row := find(pos); row != nil {
			return byStart[row.Start]
		}
		return bare
	}
	c.body, c.main = body, c.defAt(bare.pos)

	// Y unfolds its function again at each use. A cycle in the heap evaluates it once, which
	// is the same unless that would drop an effect. Full laziness leaves groups in no fixed shape.
	pure := c.pureLets(lets)
	c.cyclic = func(g *graph.Group) bool { return !floated && (g.Functions || !c.effects || pure[g.Binder]) }
}

// isOfTest reports whether a definition is written in the test that is run, or in a file that is not under test.
func (c *compiler) isOfTest(row graph.Definition) bool {
	if c.suspected == nil || row.UsedAt != 0 {
		return false
	}
	file, _, _ := c.source.Position(row.Start)
	return !c.suspected(file) || bytes.Equal(c.source.TextAround(row.Start), c.source.Reading.Unit.Text)
}

// pureLets returns the binders of the top-level definitions that can reach no effect.
func (c *compiler) pureLets(lets []term.Let) map[uint32]bool {
	pure := map[uint32]bool{}
	for i := 0; c.effects && i < len(lets); i++ {
		app, clean := c.t.Nodes[lets[i].Ref], true
		for todo := []term.Ref{app.B}; len(todo) > 0 && clean; {
			c.stack.Poll()
			n := c.t.Nodes[todo[len(todo)-1]]
			switch todo = todo[:len(todo)-1]; n.Kind {
			case term.App:
				todo = append(todo, n.A, n.B)
			case term.Lam:
				todo = append(todo, n.B)
			case term.Prim:
				clean = !c.origins[n.A].Op.IsEffect()
			case term.Var:
				isPure, isTop := pure[n.A]
				clean = isPure || !isTop
			}
		}
		pure[c.t.Nodes[app.A].A] = clean
	}
	return pure
}

// letGroup compiles recursive definitions, which the parser has encoded as graph.Group
// describes. Lam binds the whole group, and tree holds the values of its members.
func (c *compiler) letGroup(g *graph.Group, tree term.Ref, lam term.Node, apps []term.Ref) (*expr, vars) {
	regs, scope := []uint32{lam.A}, lam.B
	if g.Size > 1 { // a let follows for each member
		regs = nil
		for range g.Size {
			member := c.t.Nodes[c.t.Nodes[scope].A]
			regs, scope = append(regs, member.A), member.B
		}
	}
	c.members[g.Self] = regs
	values, args := c.leaves(nil, tree, g.Size), make([]operand, g.Size)
	for i, node := range values {
		k := c.declare(node, true)
		args[i].code, c.known[regs[i]], k.open = k, k, true
	}
	// The links of far members are in the group too, since the members can see them.
	outside := len(c.chain)
	links := c.addLinks(regs, lam.Pos)
	group := slices.Concat(regs, c.chain[outside:])
	for i, node := range values {
		c.define(args[i].code, node)
	}
	for _, k := range links {
		args = append(args, operand{code: k})
	}
	var each []vars
	for _, arg := range args {
		each = append(each, arg.code.captures)
	}
	needs := c.union(group, each...)
	static := g.Functions && len(needs) == 0 && len(links) == 0
	for i, reg := range regs {
		args[i].code.open = false
		if static {
			c.fixed[reg] = args[i].code
		}
	}
	next, free := c.expression(scope, apps)
	c.chain = c.chain[:outside]
	if static {
		return next, free
	}
	return c.newExpr(expr{form: bindGroup, group: group, args: args, next: next, pos: lam.Pos}), c.union(group, free, needs)
}

// leaves appends the members of a tree \z.z left right.
func (c *compiler) leaves(all []term.Ref, tree term.Ref, n int) []term.Ref {
	if n == 1 {
		return append(all, tree)
	}
	pair := c.t.Nodes[c.t.Nodes[tree].B]
	return c.leaves(c.leaves(all, c.t.Nodes[pair.A].B, n/2), pair.B, n-n/2)
}

// member follows the booleans that lead to one member of a group, and returns the other applications.
func (c *compiler) member(regs []uint32, apps []term.Ref) (uint32, []term.Ref) {
	for ; len(regs) > 1; apps = apps[:len(apps)-1] {
		boolean := c.t.Nodes[c.t.Nodes[apps[len(apps)-1]].B]
		if c.t.Nodes[c.t.Nodes[boolean.B].B].A == boolean.A {
			regs = regs[:len(regs)/2]
		} else {
			regs = regs[len(regs)/2:]
		}
	}
	return regs[0], apps
}
