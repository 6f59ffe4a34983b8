// Package named holds λ-terms as trees of pointers whose variables keep their names from
// the source. The steps and check commands rewrite and print such terms as a textbook
// does, so this form is simple and slow. The compiler uses package term instead.
package named

import (
	"strconv"

	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Kind says which fields of a Term count.
type Kind uint8

const (
	Var       Kind = iota // Var: bound, free or defined
	Lam                   // \Var.Body
	App                   // Fun Arg
	Let                   // Body, in which Var shares Arg
	Integer               // Value, from Origin
	Operation             // Fun and Arg, with the operator of Origin
	Stuck                 // Fun Arg as a value, where Fun is a constant or stuck
)

// A Variable belongs to one binder, unless it is free or defined. Variables are told apart
// by their addresses, so several may have the same name.
type Variable struct {
	Name       string
	Free       bool
	Definition *Term       // if it is a defined name
	Home       fault.Place // of that definition, where several may have one name
}

// A Term is a node of a tree.
type Term struct {
	Kind           Kind
	Var            *Variable
	Body, Fun, Arg *Term
	Value          ground.Value
	Origin         *ground.Origin
	Decimal        string // Value in decimal, if it is big: that is slow to work out, so it is kept
}

// Walk visits the subterms, each before its parts. It does not enter definitions.
func (t *Term) Walk(visit func(*Term)) {
	if t != nil {
		visit(t)
		t.Fun.Walk(visit)
		t.Arg.Walk(visit)
		t.Body.Walk(visit)
	}
}

// Mentions reports whether x occurs in t.
func (t *Term) Mentions(x *Variable) bool {
	return t != nil && (t.Kind == Var && t.Var == x || t.Body.Mentions(x) || t.Fun.Mentions(x) || t.Arg.Mentions(x))
}

// Copy returns a copy of t, in which each bound variable is replaced by one from fresh.
func (t *Term) Copy(fresh func(*Variable) *Variable) *Term {
	return t.copy(fresh, map[*Variable]*Variable{})
}

func (t *Term) copy(fresh func(*Variable) *Variable, renamed map[*Variable]*Variable) *Term {
	if t == nil {
		return nil
	}
	c := *t
	if t.Kind == Lam || t.Kind == Let {
		renamed[t.Var] = fresh(t.Var)
	}
	if renamed[t.Var] != nil {
		c.Var = renamed[t.Var]
	}
	c.Fun, c.Arg, c.Body = t.Fun.copy(fresh, renamed), t.Arg.copy(fresh, renamed), t.Body.copy(fresh, renamed)
	return &c
}

// Digits returns an Integer in decimal.
func (t *Term) Digits() string {
	if t.Value.Big != nil {
		return t.Decimal
	}
	return strconv.FormatInt(t.Value.Int, 10)
}
