package ir

import (
	"math"

	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/runtime/ground"
)

const maxPureRounds = 16

// A tainter finds the variables that could lead to an effect: those bound to an expression
// that could, and the parameters of every function whose calls are not all known.
type tainter struct {
	*Tree
	vars    []taint
	pure    []bool // by Expr
	changed bool
}

type taint struct {
	depth          int32
	lam            Expr // that it is bound to
	known, tainted bool // known: a parameter whose arguments are all seen
}

// Pure returns a test of the present expressions: whether one can reach no effect, when it is
// evaluated or later. One that is not pure must be shared exactly as the machine would, and never
// evaluated early. The analysis runs when the test is first used.
func (t *Tree) Pure() func(Expr) bool {
	if !t.strayEffects {
		return func(Expr) bool { return true }
	}
	var pure []bool
	return func(e Expr) bool {
		if pure == nil {
			pure = t.findPure()
		}
		return int(e) < len(pure) && pure[e]
	}
}

// findPure returns, by expression, whether it is pure. If the analysis does not settle, none is.
func (t *Tree) findPure() []bool {
	p := tainter{Tree: t, vars: make([]taint, len(t.Sites)), pure: make([]bool, len(t.Nodes))}
	// The program's arguments are data.
	main := t.Root
	for t.At(main).Kind == Let {
		main = t.At(main).Body
	}
	p.know(main, 0)
	for range maxPureRounds {
		p.changed = false
		p.walk(t.Root, 0, nil)
		if !p.changed {
			return p.pure
		}
	}
	return []bool{}
}

func (p *tainter) taint(v Var) {
	p.changed, p.vars[v].tainted = p.changed || !p.vars[v].tainted, true
}

// know says that the calls of e are those of v.
func (p *tainter) know(e Expr, v Var) {
	if p.At(e).Kind == Fix {
		e = p.At(e).Body
	}
	for p.vars[v].lam = e; p.At(e).Kind == Lam; e = p.At(e).Body {
		p.vars[p.At(e).Var].known = true
	}
}

// walk returns the depth of the outermost tainted variable that e mentions, or 0 if it has
// an effect. It is told which of e's arguments are pure, the last first.
func (p *tainter) walk(e Expr, depth int32, args []bool) (outermost int32) {
	if !p.Stack.Enter() {
		return deep.Hop(p.Stack, func() int32 { return p.walk(e, depth, args) })
	}
	defer p.Stack.Leave()

	n := p.At(e)
	outermost = math.MaxInt32
	if n.Kind == Lam || n.Kind == Let || n.Kind == Fix {
		p.vars[n.Var].depth = depth + 1
	}
	switch n.Kind {
	case Use:
		for lam, i := p.At(p.vars[n.Var].lam), len(args)-1; lam.Kind == Lam; lam, i = p.At(lam.Body), i-1 {
			if i < 0 || !args[i] {
				p.taint(lam.Var)
			}
		}
		if p.vars[n.Var].tainted {
			outermost = p.vars[n.Var].depth
		}
	case Lam:
		if !p.vars[n.Var].known {
			p.taint(n.Var)
		}
		outermost = p.walk(n.Body, depth+1, nil)
	case App:
		outermost = p.walk(n.Arg, depth, nil)
		outermost = min(outermost, p.walk(n.Body, depth, append(args, p.pure[n.Arg])))
	case Let:
		p.know(n.Arg, n.Var)
		if outermost = p.walk(n.Arg, depth, nil); !p.pure[n.Arg] {
			p.taint(n.Var)
		}
		outermost = min(outermost, p.walk(n.Body, depth+1, nil))
	case Fix:
		p.vars[n.Var].lam = n.Body
		if outermost = p.walk(n.Body, depth+1, nil); outermost <= depth {
			p.taint(n.Var)
		}
	case Op:
		op := p.Op(n)
		if k := p.At(n.Body); k.Kind == Lam && (op == ground.Read || op == ground.ReadLine || op == ground.Call) {
			p.vars[k.Var].known = true
		}
		if outermost = p.walk(n.Body, depth, nil); n.Arg != 0 {
			outermost = min(outermost, p.walk(n.Arg, depth, nil))
		}
		if op.IsEffect() {
			outermost = 0
		}
	}
	p.pure[e] = outermost > depth
	return outermost
}
