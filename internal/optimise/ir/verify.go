package ir

import (
	"fmt"

	"github.com/dgoim/dgoimc/internal/deep"
)

// Verify returns an error if a tree breaks a rule that the passes rely on: each node has the parts
// of its kind, each variable is bound once, and each use is in its scope. The tests call it after
// every pass.
func (t *Tree) Verify() (err error) {
	defer deep.Catch(&err)
	v := verifier{Tree: t, bound: make([]bool, len(t.Sites)), inScope: make([]bool, len(t.Sites))}
	v.expr(t.Root)
	return nil
}

type verifier struct {
	*Tree
	bound, inScope []bool // by variable
}

func (v *verifier) require(holds bool, e Expr, fault string) {
	if !holds {
		deep.Stop(fmt.Errorf("node %d of the tree: %s", e, fault))
	}
}

func (v *verifier) expr(e Expr) {
	if !v.Stack.Enter() {
		deep.Hop(v.Stack, func() bool { v.expr(e); return true })
		return
	}
	defer v.Stack.Leave()

	v.require(e > 0 && int(e) < len(v.Nodes), e, "there is no such node")
	n := v.At(e)
	binds := n.Kind == Lam || n.Kind == Let || n.Kind == Fix
	if binds || n.Kind == Use {
		v.require(n.Var > 0 && int(n.Var) < len(v.Sites), e, "there is no such variable")
	}
	v.require(n.Kind >= Use && n.Kind <= Op, e, "it has no kind")
	v.require(int(n.Origin) < len(v.Origins) || n.Origin == 0, e, "there is no such origin")
	v.require((n.Body != 0) == (n.Kind != Use && n.Kind != Int), e, "it has the wrong parts for its kind")
	if n.Kind != Op {
		v.require((n.Arg != 0) == (n.Kind == App || n.Kind == Let), e, "it has the wrong parts for its kind")
	}
	if n.Kind == Use {
		v.require(v.inScope[n.Var], e, "its variable is not in scope")
	}
	if n.Arg != 0 {
		v.expr(n.Arg)
	}
	if binds {
		v.require(!v.bound[n.Var], e, "its variable is bound twice")
		v.bound[n.Var], v.inScope[n.Var] = true, true
	}
	if n.Body != 0 {
		v.expr(n.Body)
	}
	if binds {
		v.inScope[n.Var] = false
	}
}
