package steps

import (
	"github.com/dgoim/dgoimc/cmd/dgoimc/internal/named"
)

// ruleAt returns the rule that applies to t itself, if any.
func ruleAt(t *named.Term) Rule {
	switch {
	case t.Kind == named.Var && t.Var.Definition != nil:
		return Unfold
	case t.Kind == named.App && (t.Fun.Kind == named.Lam || t.Fun.Kind == named.Integer):
		return Beta
	case t.Kind == named.Operation && (t.Fun.Kind == named.Lam || t.Arg.Kind == named.Lam || t.Fun.Kind == named.Integer && t.Arg.Kind == named.Integer):
		return Operator
	}
	return ""
}

// outermost returns the leftmost outermost redex.
func outermost(t *named.Term) *named.Term {
	if t == nil || ruleAt(t) != "" {
		return t
	}
	for _, part := range [...]*named.Term{t.Fun, t.Arg, t.Body} {
		if redex := outermost(part); redex != nil {
			return redex
		}
	}
	return nil
}

// innermost returns the leftmost innermost redex. The name of a function is none
// unless it is needed, that is applied.
func innermost(t *named.Term, needed bool) *named.Term {
	if t == nil {
		return nil
	}
	for _, part := range [...]*named.Term{t.Fun, t.Arg, t.Body} {
		if redex := innermost(part, t.Kind == named.Operation || part == t.Fun); redex != nil {
			return redex
		}
	}
	if rule := ruleAt(t); rule == "" || rule == Unfold && !needed && t.Var.Definition.Kind == named.Lam {
		return nil
	}
	return t
}

// contract replaces a redex by what it gives.
func contract(t *named.Term) error {
	switch {
	case t.Kind == named.Var:
		*t = *t.Var.Definition.Copy(sameName)
	case t.Kind == named.Operation:
		return operate(t)
	case t.Fun.Kind == named.Integer:
		return t.Fun.Origin.Called(t.Fun.Value)
	default:
		var uses []*named.Term
		nodes := 0
		t.Fun.Body.Walk(func(u *named.Term) {
			if u.Kind == named.Var && u.Var == t.Fun.Var {
				uses = append(uses, u)
			}
		})
		if t.Arg.Walk(func(*named.Term) { nodes += len(uses) }); nodes > maxNodes {
			return errTooLarge
		}
		for _, u := range uses {
			*u = *t.Arg.Copy(sameName)
		}
		*t = *t.Fun.Body
	}
	return nil
}

func operate(t *named.Term) error {
	o := t.Origin
	if t.Fun.Kind == named.Lam || t.Arg.Kind == named.Lam {
		return o.NotInteger(t.Fun.Kind == named.Lam)
	}
	n, err := o.Operate(t.Fun.Value, t.Arg.Value, nil)
	switch {
	case err != nil:
		return err
	case n.Big != nil && n.Big.BitLen() > maxNodes:
		return errTooLarge
	case o.Op.Compares():
		xy := [2]*named.Variable{{Name: "x"}, {Name: "y"}}
		*t = named.Term{Kind: named.Lam, Var: xy[0], Body: &named.Term{Kind: named.Lam, Var: xy[1], Body: &named.Term{Var: xy[1]}}}
		if n.Bool {
			t.Body.Body.Var = xy[0]
		}
	default:
		*t = named.Term{Kind: named.Integer, Value: n, Origin: o}
	}
	return nil
}

func (r *run) textbook(order Order) error {
	for {
		var redex *named.Term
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
