package termtest

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/internal/term"
)

// Normalise returns a term's β-normal form, spelt as the gears print it but
// with no newline. It reduces in normal order by plain substitution, and shares
// nothing with the gears. It gives up after visiting fuel nodes.
func Normalise(t *term.Term, fuel int) (normalForm string, ok bool) {
	r := reducer{fuel: fuel}
	r.print(index(t, t.Root, nil), 0, false)
	if r.fuel < 0 {
		return "", false
	}
	return r.text.String(), true
}

// A tree is a term with de Bruijn indices.
type tree struct {
	kind     term.Kind
	index    int
	name     string // of a free variable
	fun, arg *tree  // a λ's body is fun
}

func index(t *term.Term, ref term.Ref, binders []uint32) *tree {
	switch n := t.Nodes[ref]; n.Kind {
	case term.Lam:
		return &tree{kind: term.Lam, fun: index(t, n.B, append(binders, n.A))}
	case term.App:
		return &tree{kind: term.App, fun: index(t, n.A, binders), arg: index(t, n.B, binders)}
	case term.Free:
		return &tree{kind: term.Free, name: t.Free[n.A]}
	default:
		return &tree{kind: term.Var, index: len(binders) - 1 - slices.Index(binders, n.A)}
	}
}

type reducer struct {
	fuel    int
	text    strings.Builder
	literal bool // print reduces nothing
}

func (r *reducer) spent() bool {
	r.fuel--
	return r.fuel < 0
}

// replace rebuilds t with each variable that is free in it replaced.
func (r *reducer) replace(t *tree, depth int, by func(index, depth int) *tree) *tree {
	switch {
	case r.spent():
	case t.kind == term.Lam:
		return &tree{kind: term.Lam, fun: r.replace(t.fun, depth+1, by)}
	case t.kind == term.App:
		return &tree{kind: term.App, fun: r.replace(t.fun, depth, by), arg: r.replace(t.arg, depth, by)}
	case t.kind == term.Var && t.index >= depth:
		return by(t.index, depth)
	}
	return t
}

func (r *reducer) beta(body, arg *tree) *tree {
	return r.replace(body, 0, func(index, depth int) *tree {
		if index > depth {
			return &tree{kind: term.Var, index: index - 1}
		}
		return r.replace(arg, 0, func(index, _ int) *tree { return &tree{kind: term.Var, index: index + depth} })
	})
}

func (r *reducer) weakHead(t *tree) *tree {
	for !r.literal && !r.spent() && t.kind == term.App {
		fun := r.weakHead(t.fun)
		if fun.kind != term.Lam {
			return &tree{kind: term.App, fun: fun, arg: t.arg}
		}
		t = r.beta(fun.fun, t.arg)
	}
	return t
}

func (r *reducer) print(t *tree, level int, argument bool) {
	if t = r.weakHead(t); r.spent() {
		return
	}
	if argument && (t.kind == term.Lam || t.kind == term.App) {
		r.text.WriteString("(")
		defer r.text.WriteString(")")
	}
	switch t.kind {
	case term.Lam:
		r.text.WriteString(`\x` + strconv.Itoa(level) + ".")
		r.print(t.fun, level+1, false)
	case term.App:
		r.print(t.fun, level, t.fun.kind == term.Lam)
		r.text.WriteString(" ")
		r.print(t.arg, level, true)
	case term.Free:
		r.text.WriteString(t.name)
	default:
		r.text.WriteString("x" + strconv.Itoa(level-1-t.index))
	}
}

// Steps returns t and the terms of up to n β-steps from it, spelt as Normalise does. The redex is
// the leftmost outermost one, or else the leftmost innermost.
func Steps(t *term.Term, innermost bool, n int) (terms []string) {
	for now := index(t, t.Root, nil); now != nil && len(terms) <= n; {
		r := reducer{fuel: math.MaxInt, literal: true}
		r.print(now, 0, false)
		terms, now = append(terms, r.text.String()), r.step(now, innermost)
	}
	return terms
}

// step returns nil for a normal form.
func (r *reducer) step(t *tree, innermost bool) *tree {
	if t == nil {
		return nil
	}
	redex := t.kind == term.App && t.fun.kind == term.Lam
	if innermost || !redex {
		if fun := r.step(t.fun, innermost); fun != nil {
			return &tree{kind: t.kind, fun: fun, arg: t.arg}
		} else if arg := r.step(t.arg, innermost); arg != nil {
			return &tree{kind: t.kind, fun: t.fun, arg: arg}
		}
	}
	if !redex {
		return nil
	}
	return r.beta(t.fun.fun, t.arg)
}
