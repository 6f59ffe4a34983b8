package steps

import (
	"github.com/dgoim/dgoimc/cmd/dgoimc/internal/tree"
)

// ruleAt returns the rule that applies to t itself, if any.
func ruleAt(t *tree.Term) Rule {
	switch {
	case t.Kind == tree.Var && t.Var.Definition != nil:
		return Unfold
	case t.Kind == tree.App && (t.Fun.Kind == tree.Lam || t.Fun.Kind == tree.Integer):
		return Beta
	case t.Kind == tree.Operation && (t.Fun.Kind == tree.Lam || t.Arg.Kind == tree.Lam || t.Fun.Kind == tree.Integer && t.Arg.Kind == tree.Integer):
		return Operator
	}
	return ""
}

// outermost returns the leftmost outermost redex.
func outermost(t *tree.Term) *tree.Term {
	if t == nil || ruleAt(t) != "" {
		return t
	}
	for _, part := range [...]*tree.Term{t.Fun, t.Arg, t.Body} {
		if redex := outermost(part); redex != nil {
			return redex
		}
	}
	return nil
}

// innermost returns the leftmost innermost redex. The name of a function is none
// unless it is needed, that is applied.
func innermost(t *tree.Term, needed bool) *tree.Term {
	if t == nil {
		return nil
	}
	for _, part := range [...]*tree.Term{t.Fun, t.Arg, t.Body} {
		if redex := innermost(part, t.Kind == tree.Operation || part == t.Fun); redex != nil {
			return redex
		}
	}
	if rule := ruleAt(t); rule == "" || rule == Unfold && !needed && t.Var.Definition.Kind == tree.Lam {
		return nil
	}
	return t
}

// contract replaces a redex by what it gives.
func contract(t *tree.Term) error {
	switch {
	case t.Kind == tree.Var:
		*t = *t.Var.Definition.Copy(sameName)
	case t.Kind == tree.Operation:
		return operate(t)
	case t.Fun.Kind == tree.Integer:
		return t.Fun.Origin.Called(t.Fun.Value)
	default:
		var uses []*tree.Term
		nodes := 0
		t.Fun.Body.Walk(func(u *tree.Term) {
			if u.Kind == tree.Var && u.Var == t.Fun.Var {
				uses = append(uses, u)
			}
		})
		if t.Arg.Walk(func(*tree.Term) { nodes += len(uses) }); nodes > maxNodes {
			return errTooLarge
		}
		for _, u := range uses {
			*u = *t.Arg.Copy(sameName)
		}
		*t = *t.Fun.Body
	}
	return nil
}

func operate(t *tree.Term) error {
	o := t.Origin
	if t.Fun.Kind == tree.Lam || t.Arg.Kind == tree.Lam {
		return o.NotInteger(t.Fun.Kind == tree.Lam)
	}
	n, err := o.Operate(t.Fun.Value, t.Arg.Value, nil)
	switch {
	case err != nil:
		return err
	case n.Big != nil && n.Big.BitLen() > maxNodes:
		return errTooLarge
	case o.Op.Compares():
		xy := [2]*tree.Variable{{Name: "x"}, {Name: "y"}}
		*t = tree.Term{Kind: tree.Lam, Var: xy[0], Body: &tree.Term{Kind: tree.Lam, Var: xy[1], Body: &tree.Term{Var: xy[1]}}}
		if n.Bool {
			t.Body.Body.Var = xy[0]
		}
	default:
		*t = tree.Term{Kind: tree.Integer, Value: n, Origin: o}
	}
	return nil
}

func (r *run) textbook(order Order) error {
	for {
		var redex *tree.Term
		if order == Applicative {
			redex = innermost(r.root, false)
		}
		if redex == nil {
			redex = outermost(r.root)
		}
		if redex == nil {
			return nil
		} else if err := r.before(ruleAt(redex), redex); err != nil {
			return err
		} else if err := contract(redex); err != nil {
			return err
		}
	}
}
