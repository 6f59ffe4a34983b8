package simplify

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/optimise/ir"
)

// tie turns self-application, the heart of every fixed-point combinator, into
// a cycle. It returns what to bind v to. A cycle shares what each unrolling would
// do again, so that must be pure, or do nothing but make a λ.
//
//	…(v v)…[v ← \y.…(y y)…]   ⇒   …v…[v ← fix y.…y…]
func (s *simplifier) tie(v ir.Var, arg ir.Expr) ir.Expr {
	e := arg
	if n := s.in.At(e); n.Kind == ir.Use && s.vars[n.Var].moved != 0 {
		e = s.vars[n.Var].moved
	}
	lam := s.in.At(e)
	if s.vars[v].partner != v || lam.Kind != ir.Lam || s.vars[lam.Var].partner != lam.Var {
		return arg
	}
	if s.in.At(lam.Body).Kind != ir.Lam && !s.pure(e) {
		return arg
	}
	s.delay(v, lam.Var)
	s.changes++
	s.vars[v].tied, s.vars[lam.Var].tied = true, true
	return s.in.Add(ir.Node{Kind: ir.Fix, Var: lam.Var, Body: lam.Body})
}

// untie takes out of a cycle what does not go round it, and returns 0 if there
// is nothing. This finishes Turing's combinator, and lets map and its kin be
// specialised to their function. The second rule is no β-equality: it makes Θ into Y.
//
//	fix r.e              ⇒   e                if r is unused
//	fix r.\y.…(r y)…     ⇒   \y.fix r.…r…
func (s *simplifier) untie(fix ir.Node) ir.Expr {
	r, lam := &s.vars[fix.Var], s.in.At(fix.Body)
	switch {
	case r.count == 0:
		s.changes++
		return fix.Body
	case s.onlyBeta || r.tied || lam.Kind != ir.Lam || r.partner != lam.Var:
		return 0
	case s.in.At(lam.Body).Kind != ir.Lam && !s.pure(lam.Body):
		return 0
	}
	s.delay(fix.Var)
	s.changes++
	r.tied = true
	// y was counted as if the λs after it came with it, and once for each "r y".
	s.vars[lam.Var].inLam, s.vars[lam.Var].partner = true, 0
	lam.Body = s.in.Add(ir.Node{Kind: ir.Fix, Var: fix.Var, Body: lam.Body})
	return s.in.Add(lam)
}

// fix simplifies a cycle, and brings its λ to the top if it can, so that calls
// to it are known.
func (s *simplifier) fix(n ir.Node) ir.Expr {
	mark := len(s.lets)
	body := s.expr(n.Body)
	if s.out.At(body).Kind != ir.Lam {
		n.Body = s.wrap(mark, body)
		return s.out.Add(n)
	}

	// Lets that were complete before the first mention of the cycle stay outside.
	first := s.vars[n.Var].firstUse
	for mark < len(s.lets) && (first == 0 || s.lets[mark].Arg < first) {
		mark++
	}
	work := func(let ir.Node) bool {
		value := s.out.At(let.Arg)
		if value.Kind == ir.Fix {
			value = s.out.At(value.Body)
		}
		return value.Kind != ir.Lam || let.Strict
	}
	if mark == len(s.lets) || slices.ContainsFunc(s.lets[mark:], work) {
		n.Body = s.wrap(mark, body)
		return s.out.Add(n)
	}

	// The others are values, which can be made anew under the λs.
	s.changes++
	last := body
	for next := s.out.At(last).Body; s.out.At(next).Kind == ir.Lam && !s.out.At(next).Fresh; next = s.out.At(last).Body {
		last = next
	}
	inner := s.wrap(mark, s.out.At(last).Body)
	s.out.Nodes[last].Body = inner
	n.Body = body
	return s.out.Add(n)
}

// nameCycle gives a cycle the name that the program knows it by, in place of
// the combinator's own.
func (s *simplifier) nameCycle(v ir.Var, arg ir.Expr) {
	if app := s.in.At(arg); app.Kind == ir.App {
		if y := s.in.At(app.Body); y.Kind == ir.Use && s.vars[y.Var].tied && s.vars[y.Var].partner == y.Var {
			s.in.Sites[y.Var] = s.in.Sites[v]
		}
	}
}
