package ir

import (
	"math"

	"github.com/dgoim/dgoimc/internal/deep"
)

// Mentions reports, for each present expression, whether it has a free variable that is
// marked, or that a Let binds to an expression which has one.
func (t *Tree) Mentions(marked func(Var) bool) []bool {
	m := mentions{Tree: t, marked: marked, depths: make([]int32, len(t.Sites)), found: make([]bool, len(t.Nodes))}
	m.walk(t.Root, 0)
	return m.found
}

type mentions struct {
	*Tree
	marked func(Var) bool
	depths []int32 // of the binders of the variables that count, from 1
	found  []bool
}

// walk returns the depth of the outermost variable in e that counts.
func (m *mentions) walk(e Expr, depth int32) (outermost int32) {
	if !m.Stack.Enter() {
		return deep.Hop(m.Stack, func() int32 { return m.walk(e, depth) })
	}
	defer m.Stack.Leave()

	n := m.At(e)
	outermost = math.MaxInt32
	if n.Arg != 0 {
		outermost = m.walk(n.Arg, depth)
	}
	switch {
	case n.Kind == Use && m.depths[n.Var] != 0:
		outermost = m.depths[n.Var]
	case n.Kind == Lam || n.Kind == Let || n.Kind == Fix:
		if m.found[n.Arg] || m.marked(n.Var) {
			m.depths[n.Var] = depth + 1
		}
		outermost = min(outermost, m.walk(n.Body, depth+1))
	case n.Body != 0:
		outermost = min(outermost, m.walk(n.Body, depth))
	}
	m.found[e] = outermost <= depth
	return outermost
}
