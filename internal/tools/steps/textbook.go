package steps

import (
	"fmt"

	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// maxBits bounds an integer, since every step prints it in full.
const maxBits = 1_000_000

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

// innermost returns the leftmost innermost redex. The name of a function counts as
// a redex only where it is needed, that is, where it is applied or is an operand.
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

// etaRedex returns the leftmost outermost \x.f x in which f does not mention x.
func etaRedex(root *named.Term) (redex *named.Term) {
	uses := map[*named.Variable]int{}
	root.Walk(func(t *named.Term) {
		if t.Kind == named.Var {
			uses[t.Var]++
		}
	})
	root.Walk(func(t *named.Term) {
		if redex == nil && t.Kind == named.Lam && uses[t.Var] == 1 && t.Body.Kind == named.App && t.Body.Arg.Kind == named.Var && t.Body.Arg.Var == t.Var {
			redex = t
		}
	})
	return redex
}

// contract replaces a redex by what it gives.
func (r *run) contract(t *named.Term) error {
	switch {
	case t.Kind == named.Var:
		*t = *t.Var.Definition.Copy(sameName)
	case t.Kind == named.Lam:
		*t = *t.Body.Fun
	case t.Kind == named.Operation:
		return r.operate(t)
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
		t.Arg.Walk(func(*named.Term) { nodes++ })
		if len(uses) > 1 {
			// The copies must fit before they are made. The first one takes the argument's place.
			if err := r.fit(int(min(int64(nodes-1)*int64(len(uses)-1), named.MaxNodes))); err != nil {
				return err
			}
		}
		for _, u := range uses {
			*u = *t.Arg.Copy(sameName)
		}
		*t = *t.Fun.Body
	}
	return nil
}

func (r *run) operate(t *named.Term) error {
	o := t.Origin
	if t.Fun.Kind == named.Lam || t.Arg.Kind == named.Lam {
		return o.NotInteger(t.Fun.Kind == named.Lam)
	}
	n, err := o.Operate(t.Fun.Value, t.Arg.Value, r.budget.Poll)
	switch {
	case err != nil:
		return err
	case n.Big != nil && n.Big.BitLen() > maxBits:
		return &gear.LimitError{Reason: fmt.Sprintf("steps takes integers of up to %d bits", maxBits)}
	case o.Op.Compares():
		xy := [2]*named.Variable{{Name: "x"}, {Name: "y"}}
		*t = named.Term{Kind: named.Lam, Var: xy[0], Body: &named.Term{Kind: named.Lam, Var: xy[1], Body: &named.Term{Var: xy[1]}}}
		if n.Bool {
			t.Body.Body.Var = xy[0]
		}
	default:
		*t = named.Term{Kind: named.Integer, Value: n, Origin: o}
		if n.Big != nil {
			t.Decimal, err = n.Digits(r.budget.Poll)
		}
	}
	return err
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
		rule := Eta
		if redex != nil {
			rule = ruleAt(redex)
		} else if r.Eta {
			redex = etaRedex(r.root)
		}
		if redex == nil {
			return nil
		} else if err := r.before(rule, redex); err != nil {
			return err
		} else if err := r.contract(redex); err != nil {
			return err
		}
	}
}
