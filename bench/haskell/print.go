package haskell

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/term"
)

// A printer writes expressions of the one type U. Variables are named after
// their binders, which are unique, so Haskell's recursive let captures nothing.
type printer struct {
	t       *term.Term
	out     strings.Builder
	arity   []int             // of a binder that names a Haskell function; otherwise 0
	alias   map[uint32]uint32 // a recursive definition's inner binder to its outer one
	isFix   map[uint32]bool   // binders defined as a fixed-point combinator
	adapted map[int]bool
}

// term prints ref as an atom.
func (p *printer) term(ref term.Ref) {
	if p.fixpoint(ref) {
		fmt.Fprintf(&p.out, `(%s (\f -> let {r = %s f r} in r))`, p.adapter("lam", 1), p.adapter("app", 1))
		return
	}
	if p.t.Nodes[ref].Kind == term.Lam {
		params, body := p.lambdas(ref)
		fmt.Fprintf(&p.out, `(%s (\%s -> `, p.adapter("lam", len(params)), strings.Join(params, " "))
		p.term(body)
		p.out.WriteString("))")
		return
	}
	p.apply(ref, nil)
}

func (p *printer) apply(head term.Ref, args []term.Ref) {
	switch h := p.t.Nodes[head]; {
	case h.Kind == term.App:
		inner, first := p.spine(head)
		p.apply(inner, append(first, args...))
	case len(args) > 0 && p.fixpoint(head) && p.t.Nodes[args[0]].Kind == term.Lam:
		f := p.t.Nodes[args[0]]
		p.define(f.A, f.B)
		p.call(f.A, args[1:])
		p.out.WriteString(")")
	case h.Kind == term.Var:
		p.call(h.A, args)
	case len(args) == 0:
		p.term(head)
	case h.Kind == term.Lam && !p.fixpoint(head):
		p.define(h.A, args[0])
		p.apply(h.B, args[1:])
		p.out.WriteString(")")
	default:
		fmt.Fprintf(&p.out, "(%s ", p.adapter("app", len(args)))
		p.term(head)
		p.arguments(args)
	}
}

// define opens a let, which the caller closes after its body.
func (p *printer) define(binder uint32, value term.Ref) {
	if n := p.t.Nodes[value]; n.Kind == term.App && p.fixpoint(n.A) && p.t.Nodes[n.B].Kind == term.Lam {
		p.alias[p.t.Nodes[n.B].A] = binder
		value = p.t.Nodes[n.B].B
	}
	var params []string
	if p.fixpoint(value) {
		p.isFix[binder] = true
	} else {
		params, value = p.lambdas(value)
	}
	p.arity[binder] = len(params)
	fmt.Fprintf(&p.out, "(let {%s = ", strings.Join(slices.Insert(params, 0, name(binder)), " "))
	p.term(value)
	p.out.WriteString("} in\n  ")
}

// call applies a variable, directly as far as its arity is known.
func (p *printer) call(binder uint32, args []term.Ref) {
	selfApplied := slices.ContainsFunc(args, func(a term.Ref) bool { return p.isVar(a, binder) })
	if outer, ok := p.alias[binder]; ok {
		binder = outer
	}
	f, arity := name(binder), p.arity[binder]
	if selfApplied && arity == 0 {
		f = "(noinline " + f + ")" // or GHC's inliner never ends
	}
	switch {
	case len(args) == 0 && arity == 0:
		p.out.WriteString(f)
	case len(args) < arity:
		fmt.Fprintf(&p.out, "(%s (%s", p.adapter("lam", arity-len(args)), f)
		p.arguments(args)
		p.out.WriteString(")")
	case len(args) == arity:
		p.out.WriteString("(" + f)
		p.arguments(args)
	default:
		fmt.Fprintf(&p.out, "(%s ", p.adapter("app", len(args)-arity))
		if arity == 0 {
			p.out.WriteString(f)
		} else {
			p.call(binder, args[:arity])
		}
		p.arguments(args[arity:])
	}
}

// arguments finishes a call and closes its bracket.
func (p *printer) arguments(args []term.Ref) {
	for _, a := range args {
		p.out.WriteString(" ")
		p.term(a)
	}
	p.out.WriteString(")")
}

func (p *printer) adapter(kind string, n int) string {
	p.adapted[n] = true
	return fmt.Sprint(kind, n)
}

func name(binder uint32) string { return fmt.Sprint("v", binder) }

func (p *printer) lambdas(ref term.Ref) (params []string, body term.Ref) {
	for n := p.t.Nodes[ref]; n.Kind == term.Lam; n = p.t.Nodes[ref] {
		params, ref = append(params, name(n.A)), n.B
	}
	return params, ref
}

func (p *printer) spine(ref term.Ref) (head term.Ref, args []term.Ref) {
	for n := p.t.Nodes[ref]; n.Kind == term.App; n = p.t.Nodes[ref] {
		args, ref = append(args, n.B), n.A
	}
	slices.Reverse(args)
	return ref, args
}

func (p *printer) isVar(ref term.Ref, binder uint32) bool {
	n := p.t.Nodes[ref]
	return n.Kind == term.Var && n.A == binder
}

// fixpoint recognises \f.(\x.x x) (\x.f (x x)), \f.(\x.f (x x)) (\x.f (x x))
// and the names given to them.
func (p *printer) fixpoint(ref term.Ref) bool {
	nodes := p.t.Nodes
	y := nodes[ref]
	if y.Kind != term.Lam {
		return y.Kind == term.Var && p.isFix[y.A]
	}
	// half matches \x.f (x x), and \x.x x if bare is allowed.
	half := func(ref term.Ref, bare bool) bool {
		x := nodes[ref]
		if x.Kind != term.Lam {
			return false
		}
		body := nodes[x.B]
		if body.Kind == term.App && p.isVar(body.A, y.A) {
			body = nodes[body.B]
		} else if !bare {
			return false
		}
		return body.Kind == term.App && p.isVar(body.A, x.A) && p.isVar(body.B, x.A)
	}
	body := nodes[y.B]
	return body.Kind == term.App && half(body.A, true) && half(body.B, false)
}
