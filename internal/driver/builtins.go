package driver

import (
	"slices"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/gohost/govalue"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file prepares a term for govalue's Call, which gives it builtins as its first arguments.

// linkBuiltins rewrites a term, and returns all of its code but the blocks.
func linkBuiltins(parsed *frontend.Source) *govalue.Code {
	unit := parsed.Reading.Unit
	code := &govalue.Code{Big: unit != nil && unit.Big}
	code.Functions = linkFunctions(parsed)
	code.Shortcuts = linkShortcuts(parsed.Term)
	return code
}

// linkFunctions makes a term take its Go functions as arguments, and returns their names in that
// order. Their signatures are not known yet, so each use becomes
//
//	function (\a k. Pass a k) (\a k. Pass a k) (\_. Call (\r.r))
//
// The builtin waits for as many more arguments as the function has parameters. It hands over the
// first of them with the first Pass and the others with the second, and then makes the Call.
func linkFunctions(parsed *frontend.Source) (names []string) {
	t := parsed.Term
	var binders []uint32
	for _, f := range parsed.Functions {
		names, binders = append(names, f.Name), append(binders, t.Bind(0))
	}
	for i, n := range t.Nodes {
		if n.Kind != term.App || t.Nodes[n.A].Kind != term.Prim || t.Origins[t.Nodes[n.A].A].Op != ground.Call {
			continue
		}
		b, call := builder{t, n.Pos}, t.Origins[t.Nodes[n.A].A]
		pass := func(which int64) term.Ref {
			o, arg, next := call, t.Bind(0), t.Bind(0)
			o.Op, o.Value = ground.Pass, which
			return b.lambda(arg, b.lambda(next, b.apply(t.Primitive(o, n.Pos), b.use(arg), b.use(next))))
		}
		head := b.apply(b.use(binders[call.Value]), pass(govalue.FirstArgument), pass(govalue.LaterArgument))
		last := b.lambda(t.Bind(0), t.Add(n))
		t.Nodes[i].A, t.Nodes[i].B = head, last
	}
	for _, binder := range slices.Backward(binders) {
		t.Root = builder{t, t.Nodes[t.Root].Pos}.lambda(binder, t.Root)
	}
	return names
}

// linkShortcuts makes the prelude's mapGet and equalText try their shortcuts. The term then takes
// those as its first arguments, and linkShortcuts returns their indices in that order.
func linkShortcuts(t *term.Term) (builtins []uint32) {
	const listParameters = 3 // as in xs (\h t _. a) b
	for _, d := range t.Definitions {
		b := builder{t, d.Start}
		if d.UsedAt == 0 || d.Name != "mapGet" && d.Name != "equalText" {
			continue
		}
		shortcut, slow, x, y := t.Bind(0), t.Bind(0), t.Bind(0), t.Bind(0)
		call := func(f uint32) term.Ref { return b.apply(b.use(f), b.use(x), b.use(y)) }
		// If the shortcut fails, the arguments that the prelude would evaluate first are
		// evaluated, and it is tried again.
		again, builtin := b.apply(call(shortcut), call(slow)), uint32(govalue.SearchBuiltin)
		if d.Name == "mapGet" {
			again = b.after(y, govalue.NodeFields, b.after(x, listParameters, again))
		} else {
			again, builtin = b.after(x, listParameters, b.after(y, listParameters, again)), govalue.EqualBuiltin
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

// forManyCalls tells the back end that what runs once in each call is still worth making fast.
func forManyCalls(p *block.Program) {
	for i := range p.Blocks {
		p.Blocks[i].Once = false
	}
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
