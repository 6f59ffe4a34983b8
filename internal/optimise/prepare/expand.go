package prepare

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/optimise/ir"
)

// expandPartials writes out the λ that a known function with too few arguments
// stands for. That is a value from the start, and calls the function directly.
//
//	f a b   ⇒   (\y z.f x b y z)[x←a]
func (f *pass) expandPartials() {
	var partials []ir.Expr
	f.Tree.Walk(func(e ir.Expr) {
		n := f.Tree.At(e)
		if f.missing(n.Arg) != nil {
			partials = append(partials, n.Arg)
		}
		// In a body the other arguments are most likely waiting, so make no thunks there.
		// The body of a cycle, as in Y f, then becomes a function that is known.
		if (n.Kind == ir.Lam || n.Kind == ir.Fix) && f.missing(n.Body) != nil {
			if _, args := f.Tree.Spine(n.Body); f.AllUses(args) {
				partials = append(partials, n.Body)
			}
		}
	})
	// All are measured first: an expansion can add to a function's parameters.
	params := make([][]ir.Var, len(partials))
	for i, e := range partials {
		params[i] = f.missing(e)
	}
	for i, e := range partials {
		f.Tree.Stack.Poll()
		_, args := f.Tree.Spine(e)
		f.name(e, func(arg int) bool { return f.Tree.At(args[arg]).Kind != ir.Use }, params[i])
	}
}

// missing returns the parameters that e leaves its function short of, if that is known.
func (f *pass) missing(e ir.Expr) []ir.Var {
	given := 0
	for ; e != 0 && f.Tree.At(e).Kind == ir.App; e = f.Tree.At(e).Body {
		given++
	}
	if given == 0 || f.Tree.At(e).Kind != ir.Use || f.Lam(e) == 0 {
		return nil
	}
	if params := f.Run(f.Lam(e), 0).Params; given < len(params) {
		return params[given:]
	}
	return nil
}

// name puts the chosen arguments of a call in Lets around it, and returns their
// variables. It also gives the call a λ for each parameter that it is missing.
func (f *pass) name(e ir.Expr, chosen func(arg int) bool, missing []ir.Var) (lets []ir.Var) {
	t := f.Tree
	call, args := t.Spine(e)
	var outer []ir.Node
	bound := func(kind ir.Kind, site uint32, arg ir.Expr) ir.Expr {
		v := t.NewVar(site)
		outer = append(outer, ir.Node{Kind: kind, Var: v, Arg: arg})
		return t.Add(ir.Node{Kind: ir.Use, Var: v})
	}
	for i, arg := range args {
		if chosen(i) {
			arg = bound(ir.Let, 0, arg)
			lets = append(lets, t.At(arg).Var)
		}
		call = t.Add(ir.Node{Kind: ir.App, Body: call, Arg: arg})
	}
	for _, param := range missing {
		call = t.Add(ir.Node{Kind: ir.App, Body: call, Arg: bound(ir.Lam, t.Sites[param], 0)})
	}
	for _, n := range slices.Backward(outer) {
		n.Body = call
		call = t.Add(n)
	}
	t.Nodes[e] = t.At(call)
	return lets
}
