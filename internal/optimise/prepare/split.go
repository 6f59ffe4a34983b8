package prepare

import "github.com/dgoim/dgoimc/internal/optimise/ir"

// splitPairs gives each half of a pair that a function returns a thunk of its own, if the
// pair is only ever taken apart. The collector can evaluate those, so that the thunks
// that wait for one half do not keep the other alive. It returns their variables.
//
//	(…fst r…snd r…)[r←f x]   ⇒   (…a…b…)[a←fst r][b←snd r][r←f x]
func (f *pass) splitPairs() (made map[ir.Var]bool) {
	made = map[ir.Var]bool{}
	t, halves := f.Tree, map[ir.Var][2][]ir.Expr{}
	var lets []ir.Expr
	t.Walk(func(e ir.Expr) {
		switch n := t.At(e); {
		case n.Kind == ir.Let && f.IsWork(n.Arg):
			for i := 0; i < f.Max.Ahead && t.At(n.Arg).Kind == ir.Let; i++ {
				n.Arg = t.At(n.Arg).Body
			}
			if head, _ := t.Last(f.Max.Params, n.Arg); f.Lam(head) != 0 && f.Pure(t.At(e).Arg) {
				halves[n.Var], lets = [2][]ir.Expr{}, append(lets, e)
			}
		case n.Kind == ir.App && t.At(n.Body).Kind == ir.Use && f.Lam(n.Arg) != 0:
			if uses, ok := halves[t.At(n.Body).Var]; ok {
				if s := f.Run(f.Lam(n.Arg), 0).Shape; s.Arms == 2 && s.Fields == 0 {
					uses[s.Pick] = append(uses[s.Pick], e)
					halves[t.At(n.Body).Var] = uses
				}
			}
		}
	})
	for _, e := range lets {
		r := t.At(e).Var
		uses := halves[r]
		if len(uses[0]) == 0 || len(uses[1]) == 0 || len(uses[0])+len(uses[1]) != f.Uses(r) {
			continue
		}
		for pick, all := range uses {
			half, fields := t.NewVar(0), [2]ir.Var{t.NewVar(0), t.NewVar(0)}
			selector := t.Add(ir.Node{Kind: ir.Use, Var: fields[pick]})
			selector = t.Add(ir.Node{Kind: ir.Lam, Var: fields[0], Body: t.Add(ir.Node{Kind: ir.Lam, Var: fields[1], Body: selector})})
			thunk := t.Add(ir.Node{Kind: ir.App, Body: t.Add(ir.Node{Kind: ir.Use, Var: r}), Arg: selector})
			let := t.Add(ir.Node{Kind: ir.Let, Var: half, Arg: thunk, Body: t.At(e).Body})
			t.Nodes[e].Body, made[half] = let, true
			for _, use := range all {
				t.Nodes[use] = ir.Node{Kind: ir.Use, Var: half}
			}
		}
	}
	return made
}
