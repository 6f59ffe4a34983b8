// Package simplify does at compile time the rewrites that need no input: it β-reduces,
// inlines functions, removes dead code and turns fixed-point combinators into cycles.
//
// It never loses sharing, because it copies or moves under a λ only what is a value already.
// It always ends, because a round visits each node once, apart from inlined copies, and the
// number of copies and of rounds is limited.
package simplify

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
)

const (
	maxRounds  = 12
	tidyRounds = 2 // the last of them, which copy nothing
)

// Tree returns a tree with the same normal form as t, and uses t up. With onlyBeta it also
// keeps apart recursions that are not β-equal, even if they unfold alike.
func Tree(t *ir.Tree, onlyBeta bool) *ir.Tree {
	s := simplifier{onlyBeta: onlyBeta, in: t, vars: make([]variable, len(t.Sites)), stack: t.Stack}
	s.ration(len(t.Nodes))
	var spare []ir.Node // the last round's input
	for left := maxRounds; left > 0; left-- {
		s.out, s.pure = s.in.Successor(spare), s.in.Pure()
		size, changes := len(s.in.Nodes), s.changes
		s.changes = 0
		s.refuel(left > tidyRounds)
		s.countUses(s.in.Root, 0, 0)
		s.out.Root = s.scope(s.in.Root)
		s.out.Sites, spare, s.in = s.in.Sites, s.in.Nodes, s.out
		// A round that repeats the one before is most likely unrolling a loop.
		repeats := s.changes == changes && len(s.in.Nodes) >= size
		if s.changes == 0 || repeats && left <= tidyRounds {
			break
		} else if repeats {
			left = tidyRounds + 1
		}
	}
	return s.in
}

// A simplifier rewrites in to out. A variable keeps its number in both.
type simplifier struct {
	in, out *ir.Tree
	pure    func(ir.Expr) bool // of the input
	vars    []variable
	args    []ir.Expr // input arguments that wait for their function, the first on top
	lets    []ir.Node // output Lets that wait for their body
	strict  int       // how many of them are
	changes int       // in this round
	allowance
	stack    *deep.Stack
	onlyBeta bool
}

// A variable is what a round knows of one. At most one of moved, alias and
// value is set.
type variable struct {
	uses
	moved    ir.Expr // input that goes where its one occurrence is
	alias    ir.Var
	value    ir.Expr // the output λ that it is bound to
	tied     bool    // "v partner" has become v
	firstUse ir.Expr // in the output
}

// scope simplifies e, and keeps inside it the Lets that this makes.
func (s *simplifier) scope(e ir.Expr) ir.Expr {
	mark := len(s.lets)
	return s.wrap(mark, s.expr(e))
}

// wrap puts the Lets made since mark around body.
func (s *simplifier) wrap(mark int, body ir.Expr) ir.Expr {
	for _, let := range slices.Backward(s.lets[mark:]) {
		if let.Body = body; let.Strict {
			s.strict--
		}
		body = s.out.Add(let)
	}
	s.lets = s.lets[:mark]
	return body
}

// expr simplifies e, and leaves the Lets at its top in s.lets.
func (s *simplifier) expr(e ir.Expr) ir.Expr {
	if !s.stack.Enter() {
		return deep.Hop(s.stack, func() ir.Expr { return s.expr(e) })
	}
	defer s.stack.Leave()
	nesting := s.nesting
	result := s.reduce(e, len(s.args))
	s.nesting = nesting
	return result
}

// reduce runs along the spine of e, whose arguments pile up above base.
func (s *simplifier) reduce(e ir.Expr, base int) ir.Expr {
	for start := e; ; {
		switch n := s.in.At(e); n.Kind {
		case ir.App:
			if fun := s.in.At(n.Body); fun.Kind != ir.Use || !s.vars[fun.Var].tied {
				s.args = append(s.args, n.Arg)
			}
			e = n.Body
		case ir.Let:
			if n.Strict {
				s.force(n.Var, n.Arg)
			} else {
				s.bind(n.Var, n.Arg, false)
			}
			e = n.Body
		case ir.Lam:
			if len(s.args) == base {
				n.Fresh = n.Fresh || e != start
				n.Body = s.scope(n.Body)
				return s.out.Add(n)
			}
			e = s.beta(e, base)
		case ir.Fix:
			if next := s.untie(n); next != 0 {
				e = next
				continue
			}
			value := s.fix(n)
			if len(s.args) == base {
				return value
			}
			v := s.newVar(n.Var)
			s.lets = append(s.lets, ir.Node{Kind: ir.Let, Var: v, Arg: value})
			return s.call(v, base)
		case ir.Int, ir.Op:
			if n.Body != 0 {
				n.Body = s.scope(n.Body)
			}
			if n.Arg != 0 {
				n.Arg = s.scope(n.Arg)
			}
			return s.apply(s.out.Add(n), base)
		case ir.Use:
			v := s.resolve(n.Var)
			if e = s.vars[v].moved; e == 0 {
				if e = s.inline(v, s.args[base:]); e == 0 {
					return s.call(v, base)
				}
			}
		}
	}
}

// beta gives a run of λs as many arguments as there are, and returns the rest.
func (s *simplifier) beta(e ir.Expr, base int) ir.Expr {
	s.changes++
	partial := len(s.args)-base < s.lambdas(e)
	for n := s.in.At(e); n.Kind == ir.Lam && len(s.args) > base; n = s.in.At(e) {
		arg := s.args[len(s.args)-1]
		s.args = s.args[:len(s.args)-1]
		s.bind(n.Var, arg, partial)
		e = n.Body
	}
	return e
}

// bind makes v stand for the input arg. With underLam, λs are left between v's
// binder and its occurrences.
func (s *simplifier) bind(v ir.Var, arg ir.Expr, underLam bool) {
	s.nameCycle(v, arg)
	u := s.vars[v].uses
	switch {
	case u.count == 0:
		s.changes++
		return
	case u.count == 1 && (!u.inLam && !underLam || u.called && s.isLam(arg)):
		s.changes++
		s.vars[v].moved = arg
		return
	}
	arg = s.tie(v, arg)

	mark, strict := len(s.lets), s.strict
	value := s.expr(arg)
	switch n := s.out.At(value); {
	case s.strict > strict:
		value = s.wrap(mark, value)
	case n.Kind == ir.Use:
		s.changes++
		s.vars[v].alias = n.Var
		return
	case n.Kind == ir.Lam:
		s.vars[v].value = value
	case n.Kind != ir.Fix || s.out.At(n.Body).Kind != ir.Lam:
		// Only a value is worth moving its Lets out for.
		value = s.wrap(mark, value)
	}
	s.lets = append(s.lets, ir.Node{Kind: ir.Let, Var: v, Arg: value})
}

// force is bind for a strict Let, which stays where it is unless it comes to hold a value.
func (s *simplifier) force(v ir.Var, arg ir.Expr) {
	value := s.expr(arg)
	n := s.out.At(value)
	strict := !s.out.IsValue(n) && (n.Kind != ir.Use || s.vars[n.Var].value == 0)
	if !strict {
		s.changes++
	}
	switch {
	case strict:
		s.strict++
	case n.Kind == ir.Use:
		s.vars[v].alias = n.Var
		return
	case n.Kind == ir.Lam:
		s.vars[v].value = value
	}
	s.lets = append(s.lets, ir.Node{Kind: ir.Let, Strict: strict, Var: v, Arg: value})
}

// isLam reports whether an input expression is a λ, or a moved one.
func (s *simplifier) isLam(e ir.Expr) bool {
	n := s.in.At(e)
	if n.Kind == ir.Use && s.vars[n.Var].moved != 0 {
		n = s.in.At(s.vars[n.Var].moved)
	}
	return n.Kind == ir.Lam
}

func (s *simplifier) resolve(v ir.Var) ir.Var {
	if alias := s.vars[v].alias; alias != 0 {
		return alias
	}
	return v
}

// call applies v, which stays, to the arguments above base.
func (s *simplifier) call(v ir.Var, base int) ir.Expr {
	e := s.out.Add(ir.Node{Kind: ir.Use, Var: v})
	if s.vars[v].firstUse == 0 {
		s.vars[v].firstUse = e
	}
	return s.apply(e, base)
}

// apply gives the output e the arguments above base.
func (s *simplifier) apply(e ir.Expr, base int) ir.Expr {
	for len(s.args) > base {
		arg := s.args[len(s.args)-1]
		s.args = s.args[:len(s.args)-1]
		e = s.out.Add(ir.Node{Kind: ir.App, Body: e, Arg: s.scope(arg)})
	}
	return e
}

// newVar returns a variable with the name of another.
func (s *simplifier) newVar(like ir.Var) ir.Var {
	s.vars = append(s.vars, variable{})
	v := s.in.NewVar(s.in.Sites[like])
	if s.in.Lazy[like] {
		s.in.Lazy[v] = true
	}
	return v
}

// delay notes, by value, that some variables come to stand for work.
func (s *simplifier) delay(vars ...ir.Var) {
	for i := 0; s.in.Lazy != nil && i < len(vars); i++ {
		s.in.Lazy[vars[i]] = true
	}
}
