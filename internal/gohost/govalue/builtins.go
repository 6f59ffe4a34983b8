package govalue

import (
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// The prelude compares text a bit at a time, which would take most of the time of a typical rule.
// So in an embedded program, mapGet and equalText each try a shortcut first. That is a builtin
// which takes the same two arguments and a default, and gives the default if it cannot answer
// without evaluating something. The default is the prelude's answer.

const nodeBuiltin, searchBuiltin, equalBuiltin = 0, 1, 2

// Builtins must be given to a machine before a Converter uses it.
var Builtins = []fused.Builtin{
	nodeBuiltin:   {Arity: nodeFields + 2, Call: node},
	searchBuiltin: {Arity: 3, Call: search},
	equalBuiltin:  {Arity: 3, Call: equal},
}

// equal is the shortcut of equalText.
func equal(m *fused.Machine, args []uint32) []uint32 {
	if order, known := compareText(m, args[0], args[1]); known && order == 0 {
		args[2] = fused.StaticTrue
	} else if known {
		args[2] = fused.StaticFalse
	}
	return args[2:]
}

// Link makes the prelude's definitions in a term try their shortcuts. The term then takes
// builtins as its first arguments, and Link returns their indices in that order.
func Link(t *term.Term) (builtins []uint32) {
	for _, d := range t.Definitions {
		b := builder{t, d.Start}
		if d.UsedAt == 0 || d.Name != "mapGet" && d.Name != "equalText" {
			continue
		}
		shortcut, slow, x, y := t.Bind(0), t.Bind(0), t.Bind(0), t.Bind(0)
		call := func(f uint32) term.Ref { return b.apply(b.use(f), b.use(x), b.use(y)) }
		// If the shortcut fails, the arguments that the prelude would evaluate first are
		// evaluated, and it is tried again.
		again, builtin := b.apply(call(shortcut), call(slow)), uint32(searchBuiltin)
		if d.Name == "mapGet" {
			again = b.after(y, nodeFields, again)
		} else {
			const listParameters = 3 // as in xs (\h t _. a) b
			again, builtin = b.after(x, listParameters, b.after(y, listParameters, again)), equalBuiltin
		}
		wrapper := b.lambda(slow, b.lambda(x, b.lambda(y, b.apply(call(shortcut), again))))
		for i, n := range t.Nodes {
			if n.Kind == term.App && t.Nodes[n.A].Kind == term.Lam && t.Nodes[n.A].A == d.Binder {
				wrapped := b.apply(wrapper, n.B)
				t.Nodes[i].B = wrapped
				break
			}
		}
		t.Root, builtins = b.lambda(shortcut, t.Root), append([]uint32{builtin}, builtins...)
	}
	return builtins
}

// A builder adds nodes to a term, all at one position in the source.
type builder struct {
	*term.Term
	pos uint32
}

func (b builder) use(binder uint32) term.Ref {
	return b.Add(term.Node{Kind: term.Var, A: binder, Pos: b.pos})
}

func (b builder) lambda(binder uint32, body term.Ref) term.Ref {
	return b.Add(term.Node{Kind: term.Lam, A: binder, B: body, Pos: b.pos})
}

func (b builder) apply(f term.Ref, args ...term.Ref) term.Ref {
	for _, arg := range args {
		f = b.Add(term.Node{Kind: term.App, A: f, B: arg, Pos: b.pos})
	}
	return f
}

// after returns a term that evaluates the list or map in a variable, and then goes on with
// next. That is let k = next in data (\_ … _. k) k, with so many parameters.
func (b builder) after(data uint32, parameters int, next term.Ref) term.Ref {
	k := b.Bind(0)
	arm := b.use(k)
	for range parameters {
		arm = b.lambda(b.Bind(0), arm)
	}
	return b.apply(b.lambda(k, b.apply(b.use(data), arm, b.use(k))), next)
}
