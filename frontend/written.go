package frontend

import (
	"cmp"

	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file tells a run what its values were written as, for its messages. To a gear, text, a
// byte, a boolean and a list are all functions, and it cannot tell them apart without evaluating
// more than the program asked for.

// written finds the expressions that a program's variables stand for.
type written struct {
	*parser
	values   []term.Ref        // by binder: the value of its definition, or none
	borrowed map[uint32]string // by binder: the name of one of the prelude's definitions
}

// written must be called before the top-level definitions are put around the term.
func (p *parser) written() written {
	w := written{p, make([]term.Ref, len(p.term.Binders)), map[uint32]string{}}
	for i := range w.values {
		w.values[i] = none
	}
	for _, n := range p.term.Nodes {
		if n.Kind == term.App && p.term.Nodes[n.A].Kind == term.Lam {
			w.values[p.term.Nodes[n.A].A] = n.B
		}
	}
	for _, e := range p.needed {
		if e.users != nil {
			w.borrowed[e.binder] = e.Name
		} else if e.Name != "" {
			w.values[e.binder] = e.value
		}
	}
	return w
}

// follow returns the expression that another stands for, looking through names and lets.
func (w written) follow(r term.Ref) term.Ref {
	const most = 1000 // since definitions may form a cycle
	for range most {
		w.meter.tick()
		switch n := w.term.Nodes[r]; {
		case n.Kind == term.Var && w.values[n.A] != none:
			r = w.values[n.A]
		case n.Kind == term.App && w.term.Nodes[n.A].Kind == term.Lam:
			r = w.term.Nodes[n.A].B
		default:
			return r
		}
	}
	return r
}

// preludeName returns the name of the prelude's definition that r is, or "".
func (w written) preludeName(r term.Ref) string {
	if n := w.term.Nodes[r]; n.Kind == term.Var {
		return w.borrowed[n.A]
	}
	return ""
}

// parameters returns the first few names that an expression binds, if it is written as a function.
func (w written) parameters(r term.Ref) (names []string) {
	const most = 16
	for n := w.term.Nodes[w.follow(r)]; n.Kind == term.Lam && len(names) < most; n = w.term.Nodes[w.follow(n.B)] {
		name := w.term.Names[w.term.Binders[n.A]]
		if name == "" { // a string or a list
			break
		}
		names = append(names, name)
	}
	return names
}

// A valueKind is what an expression is written as. It is empty if that does not show.
type valueKind string

const (
	anInteger valueKind = "an integer"
	aFunction valueKind = "a function"
	someText  valueKind = "text"
	aByte     valueKind = "a byte"
	aBoolean  valueKind = "a boolean"
	aList     valueKind = "a list"
)

// comparedBy says how to compare each kind of data.
var comparedBy = map[valueKind]string{
	someText: "equalText compares that",
	aByte:    "ord gives its number",
	aBoolean: "not (xor p q) tells whether two are equal",
	aList:    "null tells whether it is empty",
}

var (
	kindOfName = map[string]valueKind{"true": aBoolean, "false": aBoolean, "nil": aList}
	kindOfSign = map[byte]valueKind{'"': someText, '`': aByte, '[': aList}
)

func (w written) kindOf(r term.Ref) valueKind {
	r = w.follow(r)
	t, n := w.term, w.term.Nodes[r]
	prim, isOperation := t.Operation(n)
	switch {
	case isOperation && t.Origins[prim.A].Op.Compares():
		return aBoolean
	case isOperation && t.Origins[prim.A].Op.IsOperator(), n.Kind == term.Prim && t.Origins[n.A].Op == ground.Literal:
		return anInteger
	case n.Kind == term.Lam:
		return cmp.Or(kindOfSign[w.sign(n)], aFunction)
	case n.Kind == term.App && t.Nodes[n.A].Kind == term.App:
		// A list with work in it is (\h t z.z h t) head tail.
		cons := t.Nodes[t.Nodes[n.A].A]
		if cons.Kind == term.Lam && w.sign(cons) == '[' && t.Nodes[cons.B].Kind == term.Lam {
			return aList
		}
	}
	return kindOfName[w.preludeName(r)]
}

// sign returns the first byte of the source at a node.
func (w written) sign(n term.Node) byte {
	if text, offset := w.source.textAt(n.Pos); offset < len(text) {
		return text[offset]
	}
	return 0
}

// hintOrigins sets the Hints of the program's own origins.
func (w written) hintOrigins() {
	t := w.term
	for _, name := range w.borrowed {
		if name == "mapGet" || name == "mapFromPairs" {
			w.hintLiterals("if it is a key of mapGet or mapFromPairs, it must be text")
		}
	}
	if w.listApplied {
		w.hintLiterals(squareBrackets)
	}
	seen := map[term.Ref]bool{}
	for _, n := range t.Nodes {
		if n.Kind != term.App {
			continue
		}
		prim, ok := t.Operation(n)
		switch name := w.preludeName(n.A); {
		case ok && t.Origins[prim.A].Op.IsOperator() && !t.Origins[prim.A].Prelude:
			o, left, right := &t.Origins[prim.A], w.kindOf(t.Nodes[n.A].B), w.kindOf(n.B)
			o.Hints = [2]string{operandHint(o.Op, left, right), operandHint(o.Op, right, left)}
		case name == "mapGet":
			w.hintKey(n.B)
		case name == "mapFromPairs":
			w.hintPairs(w.follow(n.B), seen)
		}
	}
}

// hintLiterals gives one hint to every integer that the program writes.
func (w written) hintLiterals(hint string) {
	for i, o := range w.term.Origins {
		if o.Op == ground.Literal && !o.Prelude {
			w.term.Origins[i].Hints[0] = hint
		}
	}
}

// operandHint says what an operand is, given that it is no integer.
func operandHint(op ground.Op, own, other valueKind) string {
	switch {
	case comparedBy[own] != "" && (op.Compares() || own == aByte):
		return string(own) + ", not an integer; " + howToCompare(op, own)
	case comparedBy[own] != "":
		return string(own) + ", not an integer"
	case own != "" || !op.Compares():
		return ""
	case comparedBy[other] != "":
		return "not an integer; the other is " + string(other) + ", and " + howToCompare(op, other)
	case other == "" && (op == ground.Eq || op == ground.Ne):
		return "a function, not an integer; so is text, a byte, a boolean or a list, and equalText compares text"
	}
	return ""
}

func howToCompare(op ground.Op, s valueKind) string {
	if s == someText && op != ground.Eq && op != ground.Ne {
		return "compareText orders that"
	}
	return comparedBy[s]
}

func (w written) hintKey(r term.Ref) {
	if n := w.term.Nodes[w.follow(r)]; n.Kind == term.Prim && w.term.Origins[n.A].Op == ground.Literal {
		w.term.Origins[n.A].Hints[0] = "the keys of mapGet and mapFromPairs must be text, and showInt turns an integer into text"
	}
}

// hintPairs finds the keys of the pairs that are written in a list.
func (w written) hintPairs(list term.Ref, seen map[term.Ref]bool) {
	for todo := []term.Ref{list}; len(todo) > 0; {
		r := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if seen[r] {
			continue
		}
		seen[r] = true
		switch n := w.term.Nodes[r]; {
		case n.Kind == term.Lam:
			todo = append(todo, n.B)
		case n.Kind != term.App:
		case w.term.Nodes[n.A].Kind == term.App && w.preludeName(w.term.Nodes[n.A].A) == "pair":
			w.hintKey(w.term.Nodes[n.A].B)
		default:
			todo = append(todo, n.A, n.B)
		}
	}
}
