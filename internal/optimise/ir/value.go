package ir

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/runtime/exact"
)

// Call-by-value is a translation: an argument that is not a value goes into a strict Let,
// in the token's order. All else then takes the tree as lazy.

type sequencer struct {
	*Tree
	route exact.Route
	bound map[Var]Expr // by a Let or a Fix
}

func (t *Tree) byValue(route exact.Route) {
	t.Lazy = map[Var]bool{}
	s := sequencer{t, route, map[Var]Expr{}}
	s.findLazy()
	t.Root = s.expr(t.Root)
}

// findLazy follows each delayed argument to the parameter that takes it. That is the
// first of the λ that a fixed-point combinator is given.
func (s *sequencer) findLazy() {
	var delayed []Var                              // the functions that take one
	uses, given := map[Var]int{}, map[Var][]Expr{} // given: the arguments of a variable
	owner := map[Var]Var{}                         // of a parameter, the name of its function
	s.Walk(func(e Expr) {
		switch n := s.At(e); n.Kind {
		case Use:
			uses[n.Var]++
		case Fix:
			s.bound[n.Var] = n.Body
		case Let:
			if s.bound[n.Var] = n.Arg; s.At(n.Arg).Kind == Lam {
				owner[s.At(n.Arg).Var] = n.Var
			} else if !n.Strict {
				s.Lazy[n.Var] = true
			}
		case App:
			if fun, arg := s.At(n.Body), s.At(n.Arg); fun.Kind == Use {
				if given[fun.Var] = append(given[fun.Var], n.Arg); !n.Strict && arg.Kind == App && s.At(arg.Arg).Kind == Use {
					delayed = append(delayed, fun.Var)
				}
			}
		}
	})
	for _, f := range delayed {
		steps := []Expr{s.bound[f]}
		if y := owner[f]; y != 0 && uses[y] == len(given[y]) {
			steps = given[y]
		}
		for _, e := range steps {
			// Unrolling a function does nothing but make its λ again.
			if step := s.lam(e); step.Kind != Lam {
				s.AllLazy = true
			} else if s.At(step.Body).Kind != Lam {
				s.Lazy[step.Var] = true
			}
		}
	}
}

// lam returns the λ that e is or names, if it is known.
func (s *sequencer) lam(e Expr) Node {
	if n := s.At(e); n.Kind == Use {
		e = s.bound[n.Var]
	}
	if n := s.At(e); n.Kind == Fix {
		e = n.Body
	}
	return s.At(e)
}

// IsValue reports whether it makes no difference, by value, when e is evaluated.
func (t *Tree) IsValue(n Node) bool {
	if n.Kind == Fix {
		return t.At(n.Body).Kind == Lam
	}
	return n.Kind == Lam || n.Kind == Int || n.Kind == Use && !t.Lazy[n.Var] && !t.AllLazy
}

// arity returns how many arguments e is known to take before it does anything.
func (s *sequencer) arity(e Expr) (n int) {
	const most = 32
	for lam := s.lam(e); lam.Kind == Lam && n < most; lam = s.At(lam.Body) {
		n++
	}
	return n
}

func (s *sequencer) expr(e Expr) Expr {
	if !s.Stack.Enter() {
		return deep.Hop(s.Stack, func() Expr { return s.expr(e) })
	}
	defer s.Stack.Leave()

	n := s.At(e)
	if n.Kind == App {
		return s.application(e)
	} else if n.Arg != 0 {
		n.Strict = n.Strict && !s.IsValue(s.At(n.Arg))
		n.Arg = s.expr(n.Arg)
	}
	if n.Body != 0 {
		n.Body = s.expr(n.Body)
	}
	s.Nodes[e] = n
	return e
}

func (s *sequencer) application(e Expr) Expr {
	var calls, lets []Node
	for ; s.At(e).Kind == App; e = s.At(e).Body {
		calls = append(calls, s.At(e))
	}
	name := func(e Expr) Expr {
		lets = append(lets, Node{Kind: Let, Strict: true, Var: s.NewVar(0), Arg: e})
		return s.Add(Node{Kind: Use, Var: lets[len(lets)-1].Var})
	}
	waits := func(call Node) bool { return call.Strict && !s.IsValue(s.At(call.Arg)) }
	for i, call := range calls {
		if s.route == exact.RightToLeft && waits(call) {
			calls[i] = Node{Arg: name(s.expr(call.Arg))}
		}
	}
	// The function so far is a value while it is short of arguments.
	short := s.arity(e)
	if short == 0 && s.IsValue(s.At(e)) {
		short = 1
	}
	if s.route == exact.LeftToRight && s.Op(s.At(e)).Compares() && slices.ContainsFunc(calls, waits) {
		e, short = name(s.expr(e)), 2
	} else {
		e = s.expr(e)
	}
	for _, call := range slices.Backward(calls) {
		if waits(call) {
			if short <= 0 {
				e, short = name(e), 1
			}
			call.Arg = name(s.expr(call.Arg))
		} else {
			call.Arg = s.expr(call.Arg)
		}
		e, short = s.Add(Node{Kind: App, Body: e, Arg: call.Arg}), short-1
	}
	for _, let := range slices.Backward(lets) {
		let.Body = e
		e = s.Add(let)
	}
	return e
}
