package steps

import "github.com/dgoim/dgoimc/internal/rewrite/named"

// By need, a β-step makes a let, as the machine makes a substitution. The term is
// rewritten in place, in the order in which the machine reads a normal form back.
type need struct {
	*run
	thunks  map[*named.Variable]*named.Term     // the Let of each
	defined map[*named.Variable]*named.Variable // the thunk of a definition that is no value
}

func (r *run) byNeed() error {
	n := &need{r, map[*named.Variable]*named.Term{}, map[*named.Variable]*named.Variable{}}
	return n.normalise(r.root)
}

func (n *need) normalise(t *named.Term) error {
	if err := n.evaluate(t); err != nil {
		return err
	}
	return n.normaliseParts(inside(t))
}

// normaliseParts goes on inside a term that is evaluated. So is the function of a stuck
// application, and evaluating that again would be quadratic in the number of arguments.
func (n *need) normaliseParts(t *named.Term) error {
	if t.Kind == named.Lam {
		return n.normalise(t.Body)
	} else if t.Fun == nil {
		return nil
	} else if err := n.normaliseParts(inside(t.Fun)); err != nil {
		return err
	}
	return n.normalise(t.Arg)
}

func inside(t *named.Term) *named.Term {
	for t.Kind == named.Let {
		t = t.Body
	}
	return t
}

// hoist moves the lets at the top of a part of t to around t, and returns where t is then.
func (n *need) hoist(t *named.Term, part func(*named.Term) **named.Term) *named.Term {
	for let := *part(t); let.Kind == named.Let; let = *part(t) {
		inner := *t
		*part(&inner) = let.Body
		*t = named.Term{Kind: named.Let, Var: let.Var, Arg: let.Arg, Body: &inner}
		if n.thunks[let.Var] = t; inner.Kind == named.Let {
			n.thunks[inner.Var] = &inner
		}
		t = &inner
	}
	return t
}

func fun(t *named.Term) **named.Term { return &t.Fun }
func arg(t *named.Term) **named.Term { return &t.Arg }

// share puts a let around t for a part of it.
func (n *need) share(t *named.Term, x *named.Variable, value, body *named.Term) {
	*t = named.Term{Kind: named.Let, Var: x, Arg: value, Body: body}
	n.thunks[x] = t
}

// evaluate leaves t a value or stuck, inside some lets.
func (n *need) evaluate(t *named.Term) (err error) {
	for err = n.budget.Tick(); err == nil; {
		switch t.Kind {
		case named.Let: // which may be new to n, if a Choice made it or the term that it was copied from
			n.thunks[t.Var] = t
			t = t.Body
		case named.Var:
			if x := t.Var; n.thunks[x] != nil {
				return n.lookUp(t)
			} else if x.Definition == nil {
				return nil
			}
			err = n.unfold(t)
		case named.App, named.Operation:
			if err = n.evaluate(t.Fun); err == nil && t.Kind == named.Operation {
				err = n.evaluate(t.Arg)
				t = n.hoist(t, arg)
			}
			if t = n.hoist(t, fun); err != nil || ruleAt(t) == "" {
				return n.stick(t, err)
			} else if err = n.before(ruleAt(t), t); err != nil {
				return err
			} else if t.Kind == named.App && t.Fun.Kind == named.Lam {
				n.share(t, t.Fun.Var, t.Arg, t.Fun.Body)
			} else {
				err = n.contract(t)
			}
		default:
			return nil
		}
	}
	return err
}

// stick gives the argument of a stuck application a thunk, so that a copy shares it.
func (n *need) stick(t *named.Term, err error) error {
	if t.Kind == named.App && t.Arg.Kind != named.Var && err == nil {
		x := &named.Variable{Name: "a"}
		n.share(t, x, t.Arg, &named.Term{Kind: named.App, Fun: t.Fun, Arg: &named.Term{Var: x}})
	}
	return err
}

func (n *need) unfold(t *named.Term) error {
	x := t.Var
	if n.defined[x] == nil {
		if err := n.before(Unfold, t); err != nil || x.Definition.Kind == named.Lam {
			*t = *x.Definition.Copy(sameName)
			return err
		}
		body := n.root
		n.root, n.defined[x] = new(named.Term), sameName(x)
		n.share(n.root, n.defined[x], x.Definition.Copy(sameName), body)
		if x.Definition.Mentions(x) {
			defer delete(n.defined, x) // each unrolling has a thunk of its own
		}
	}
	t.Var = n.defined[x]
	return nil
}

func (n *need) lookUp(t *named.Term) error {
	if err := n.evaluate(n.thunks[t.Var].Arg); err != nil {
		return err
	}
	value := n.hoist(n.thunks[t.Var], arg).Arg
	if err := n.before(Substitute, t); err != nil {
		return err
	}
	*t = *value.Copy(sameName)
	return nil
}

// tidy returns a copy of t with only the lets that share something, and in it the copy of mark.
func tidy(t, mark *named.Term) (_, marked *named.Term) {
	type use struct {
		count, depth int // depth is in λs: around the let
		alias        *named.Term
	}
	uses := map[*named.Variable]*use{}
	var count func(t *named.Term, depth int)
	count = func(t *named.Term, depth int) {
		switch {
		case t == nil:
		case t.Kind == named.Var && uses[t.Var] != nil:
			if u := uses[t.Var]; u.alias != nil {
				count(u.alias, depth)
			} else if u.count++; depth > u.depth {
				u.count++ // the λ may be called again
			}
		case t.Kind == named.Let:
			u := &use{depth: depth}
			if uses[t.Var] = u; t.Arg.Kind == named.Var || t.Arg.Kind == named.Integer {
				u.alias = t.Arg
			}
			if count(t.Body, depth); u.count > 0 {
				count(t.Arg, depth)
			}
			if u.count == 1 {
				u.alias = t.Arg
			}
		case t.Kind == named.Lam:
			count(t.Body, depth+1)
		default:
			count(t.Fun, depth)
			count(t.Arg, depth)
		}
	}
	count(t, 0)
	var copyOf func(t *named.Term) *named.Term
	copyOf = func(t *named.Term) (c *named.Term) {
		switch {
		case t == nil:
		case t.Kind == named.Var && uses[t.Var] != nil && uses[t.Var].alias != nil:
			c = copyOf(uses[t.Var].alias)
		case t.Kind == named.Let && uses[t.Var].count < 2:
			c = copyOf(t.Body)
		default:
			c = new(*t)
			c.Fun, c.Arg, c.Body = copyOf(t.Fun), copyOf(t.Arg), copyOf(t.Body)
		}
		if t == mark && marked == nil {
			marked = c
		}
		return c
	}
	t = copyOf(t)
	return t, marked
}
