package reduce

import (
	"cmp"
	"errors"
)

// ErrDiverges stops a Reducer that has proved that a term has no normal form.
var ErrDiverges = errors.New("the term has no normal form")

// Normalise returns the normal form of a term with no defined names. It gives up where a
// primitive is applied.
//
// It stops with ErrDiverges if it needs the normal form, or the head normal form, of a term
// while it is already looking for just that. This is a proof. The search is deterministic, so
// it would go round for ever, and it does only what is needed, so it ends whenever there is
// a normal form. The two terms may differ in their free variables, since no step depends on those.
func (r *Reducer) Normalise(t *Term) *Term { return (&normaliser{Reducer: r}).normalise(t) }

// Refute stops with ErrDiverges for more terms than Normalise does, and otherwise tells nothing.
//
// It drops the arguments of free variables inside the terms that it reduces, so a loop that
// only piles up such arguments comes round exactly. That cannot take a normal form away: a
// reduction of the whole term is also one of the pruned term, less the steps in what was dropped.
// It also takes the β-steps and η-steps that only shrink a term. Those too keep a normal form.
func (r *Reducer) Refute(t *Term) { (&normaliser{Reducer: r, prunes: true}).normalise(t) }

type normaliser struct {
	*Reducer
	prunes        bool
	whole, headed pending // the terms whose normal form, and whose head normal form, is being sought
}

// pending is a stack of terms that can be searched by hash.
type pending struct {
	stack []link
	top   [64]int32 // for each bucket, the height of its latest term
}

type link struct {
	term  *Term
	below int32 // the height of the one before in its bucket
}

func (p *pending) push(r *Reducer, t *Term) {
	top := &p.top[t.hash%uint64(len(p.top))]
	for at := *top; at > 0; at = p.stack[at-1].below {
		if r.alike(p.stack[at-1].term, t, 0, 0) {
			panic(stop{ErrDiverges})
		}
	}
	p.stack = append(p.stack, link{t, *top})
	*top = int32(len(p.stack))
}

func (p *pending) popTo(height int) {
	for ; len(p.stack) > height; p.stack = p.stack[:len(p.stack)-1] {
		last := p.stack[len(p.stack)-1]
		p.top[last.term.hash%uint64(len(p.top))] = last.below
	}
}

func (n *normaliser) normalise(t *Term) *Term {
	switch {
	case t.normal:
		return t
	case t.Kind == Lam:
		return n.Lam(t.Symbol, n.normalise(t.Body))
	case t.headNormal:
		return n.App(n.normalise(t.Fun), n.normalise(t.Arg))
	case n.prunes:
		t = n.prune(t, 0)
	}
	height := len(n.whole.stack)
	n.whole.push(n.Reducer, t)
	t = n.normalise(n.headNormalise(t))
	n.whole.popTo(height)
	return t
}

// headNormalise takes a function to its head normal form before it applies it. That is
// never in vain: if a term has none, neither has an application of it.
func (n *normaliser) headNormalise(t *Term) *Term {
	height := len(n.headed.stack)
	for !t.headNormal {
		if t.Kind == Lam {
			t = n.Lam(t.Symbol, n.headNormalise(t.Body))
			break
		}
		n.headed.push(n.Reducer, t)
		switch fun := n.headNormalise(t.Fun); {
		case fun.isPrimitive():
			panic(stop{ErrGaveUp})
		case fun.Kind == Lam:
			t = n.beta(fun, t.Arg)
		default:
			t = n.App(fun, t.Arg)
		}
	}
	n.headed.popTo(height)
	return t
}

// prune shrinks a term as Refute describes. It is given a part of it that is under depth λs.
func (n *normaliser) prune(t *Term, depth int32) *Term {
	switch t.Kind {
	case Lam:
		t = n.Lam(t.Symbol, n.prune(t.Body, depth+1))
		return cmp.Or(n.contract(t, Rule{Eta: true}), t)
	case App:
		fun := n.prune(t.Fun, depth)
		if fun.Kind == Var && fun.Index >= depth || fun.Kind == Constant && !fun.isPrimitive() {
			return fun
		}
		arg := n.prune(t.Arg, depth)
		if fun.Kind == Lam && (arg.Kind == Var || fun.Body.Kind == Var || !n.mentions(fun.Body, 0)) {
			return n.beta(fun, arg)
		}
		return n.App(fun, arg)
	}
	return t
}
