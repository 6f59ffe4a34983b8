package steps

import "github.com/dgoim/dgoimc/cmd/dgoimc/internal/tree"

// By need, a β-step makes a let, as the machine makes a substitution. The term is
// rewritten in place, in the order in which the machine reads a normal form back.
type need struct {
	*run
	cells   map[*tree.Variable]*tree.Term     // the Let of each
	defined map[*tree.Variable]*tree.Variable // the cell of a definition that is no value
}

func (n *need) normalise(t *tree.Term) error {
	err := n.evaluate(t)
	t = inside(t)
	for _, part := range [...]*tree.Term{t.Fun, t.Arg, t.Body} {
		if part != nil && err == nil {
			err = n.normalise(part)
		}
	}
	return err
}

func inside(t *tree.Term) *tree.Term {
	for t.Kind == tree.Let {
		t = t.Body
	}
	return t
}

// hoist moves the lets at the top of a part of t to around t, and returns where t is then.
func (n *need) hoist(t *tree.Term, part func(*tree.Term) **tree.Term) *tree.Term {
	for let := *part(t); let.Kind == tree.Let; let = *part(t) {
		inner := *t
		*part(&inner) = let.Body
		*t = tree.Term{Kind: tree.Let, Var: let.Var, Arg: let.Arg, Body: &inner}
		if n.cells[let.Var] = t; inner.Kind == tree.Let {
			n.cells[inner.Var] = &inner
		}
		t = &inner
	}
	return t
}

func fun(t *tree.Term) **tree.Term { return &t.Fun }
func arg(t *tree.Term) **tree.Term { return &t.Arg }

// share puts a let around t for a part of it.
func (n *need) share(t *tree.Term, x *tree.Variable, value, body *tree.Term) {
	*t = tree.Term{Kind: tree.Let, Var: x, Arg: value, Body: body}
	n.cells[x] = t
}

// evaluate leaves t a value or stuck, inside some lets.
func (n *need) evaluate(t *tree.Term) (err error) {
	for err == nil {
		switch t = inside(t); t.Kind {
		case tree.Var:
			if x := t.Var; n.cells[x] != nil {
				return n.lookUp(t)
			} else if x.Definition == nil {
				return nil
			}
			err = n.unfold(t)
		case tree.App, tree.Operation:
			if err = n.evaluate(t.Fun); err == nil && t.Kind == tree.Operation {
				err = n.evaluate(t.Arg)
				t = n.hoist(t, arg)
			}
			if t = n.hoist(t, fun); err != nil || ruleAt(t) == "" {
				return n.stick(t, err)
			} else if err = n.before(ruleAt(t), t); err != nil {
				return err
			} else if t.Kind == tree.App && t.Fun.Kind == tree.Lam {
				n.share(t, t.Fun.Var, t.Arg, t.Fun.Body)
			} else {
				err = contract(t)
			}
		default:
			return nil
		}
	}
	return err
}

// stick gives the argument of a stuck application a cell, so that a copy shares it.
func (n *need) stick(t *tree.Term, err error) error {
	if t.Kind == tree.App && t.Arg.Kind != tree.Var && err == nil {
		x := &tree.Variable{Name: "a"}
		n.share(t, x, t.Arg, &tree.Term{Kind: tree.App, Fun: t.Fun, Arg: &tree.Term{Var: x}})
	}
	return err
}

func (n *need) unfold(t *tree.Term) error {
	x := t.Var
	if n.defined[x] == nil {
		if err := n.before(Unfold, t); err != nil || x.Definition.Kind == tree.Lam {
			*t = *x.Definition.Copy(sameName)
			return err
		}
		body := n.root
		n.root, n.defined[x] = new(tree.Term), sameName(x)
		n.share(n.root, n.defined[x], x.Definition.Copy(sameName), body)
		if x.Definition.Mentions(x) {
			defer delete(n.defined, x) // each unrolling has a cell of its own
		}
	}
	t.Var = n.defined[x]
	return nil
}

func (n *need) lookUp(t *tree.Term) error {
	if err := n.evaluate(n.cells[t.Var].Arg); err != nil {
		return err
	}
	value := n.hoist(n.cells[t.Var], arg).Arg
	if err := n.before(Substitute, t); err != nil {
		return err
	}
	*t = *value.Copy(sameName)
	return nil
}

// tidy returns a copy of t with only the lets that share something, and in it the copy of mark.
func tidy(t, mark *tree.Term) (_, marked *tree.Term) {
	type use struct {
		count, depth int // depth is in λs: around the let
		alias        *tree.Term
	}
	uses := map[*tree.Variable]*use{}
	var count func(t *tree.Term, depth int)
	count = func(t *tree.Term, depth int) {
		switch {
		case t == nil:
		case t.Kind == tree.Var && uses[t.Var] != nil:
			if u := uses[t.Var]; u.alias != nil {
				count(u.alias, depth)
			} else if u.count++; depth > u.depth {
				u.count++ // the λ may be called again
			}
		case t.Kind == tree.Let:
			u := &use{depth: depth}
			if uses[t.Var] = u; t.Arg.Kind == tree.Var || t.Arg.Kind == tree.Integer {
				u.alias = t.Arg
			}
			if count(t.Body, depth); u.count > 0 {
				count(t.Arg, depth)
			}
			if u.count == 1 {
				u.alias = t.Arg
			}
		case t.Kind == tree.Lam:
			count(t.Body, depth+1)
		default:
			count(t.Fun, depth)
			count(t.Arg, depth)
		}
	}
	count(t, 0)
	var copyOf func(t *tree.Term) *tree.Term
	copyOf = func(t *tree.Term) (c *tree.Term) {
		switch {
		case t == nil:
		case t.Kind == tree.Var && uses[t.Var] != nil && uses[t.Var].alias != nil:
			c = copyOf(uses[t.Var].alias)
		case t.Kind == tree.Let && uses[t.Var].count < 2:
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
