package vet

import (
	"cmp"

	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file finds literals of the wrong kind. It learns what a parameter must be from what
// its function does with it, or from the parameter of another function that it is passed to.

// A demand is a set of ways in which a variable is used.
type demand uint8

const (
	asInteger  demand = 1 << iota // it is an operand of an operator
	asFunction                    // it is applied, as lists, booleans and bytes are too
	asByte                        // it reaches a parameter that the prelude calls "byte"
	asText                        // or one that it calls "text"
)

// A literal is the kind of an expression whose form shows what it is.
type literal string

const (
	integer    literal = "an integer"
	comparison literal = "a comparison, which gives a boolean"
	character  literal = "a character"
	text       literal = "a string"
	list       literal = "a list"
	function   literal = "a function"
)

// literal returns the kind of an expression, or "" if it is not evident.
func (c *checker) literal(node term.Ref) literal {
	n := c.Nodes[node]
	if prim, ok := c.Operation(n); ok {
		switch op := c.Origins[prim.A].Op; {
		case op.Compares():
			return comparison
		case op.IsOperator():
			return integer
		}
	}
	switch {
	case n.Kind == term.Prim && c.Origins[n.A].Op == ground.Literal:
		return integer
	case n.Kind != term.Lam:
		return ""
	}
	switch c.sign(n.Pos) {
	case '`':
		return character
	case '"':
		return text
	case '[':
		return list
	}
	return function
}

// refuses returns what a demand wants in place of a literal, or "" if the literal may serve.
// A variable that is used both as an integer and as a function may be either.
func (d demand) refuses(l literal) string {
	switch {
	case l == "", d&asInteger != 0 && d != asInteger:
		return ""
	case d == asInteger && l != integer:
		return "an integer"
	case d&(asByte|asText) == asByte && (l == text || l == integer):
		return "a character, such as `a`"
	case d&(asByte|asText) == asText && (l == character || l == integer):
		return "a string"
	case d&asFunction != 0 && l == integer:
		return "a function or a list"
	}
	return ""
}

// demands returns how each variable is used, by binder. It also returns the definition that
// first uses it so, or that passes it to the prelude for that.
func (c *checker) demands() (demands []demand, users []*definition) {
	demands, users = make([]demand, len(c.Binders)), make([]*definition, len(c.Binders))
	type argument struct {
		binder uint32
		in     *definition
	}
	passedTo := map[uint32][]argument{} // by parameter: the variables that are given for it
	var changed []uint32
	add := func(binder uint32, d demand, user *definition) {
		if demands[binder]|d != demands[binder] {
			users[binder] = cmp.Or(users[binder], user)
			demands[binder] |= d
			changed = append(changed, binder)
		}
	}
	for _, d := range c.definitions {
		for _, p := range d.parameters {
			if d.prelude && c.name(p) == "byte" {
				add(p, asByte, d)
			} else if d.prelude && c.name(p) == "text" {
				add(p, asText, d)
			}
		}
	}
	for _, call := range c.calls {
		if call.head.Kind == term.Var && len(call.args) > 0 {
			add(call.head.A, asFunction, call.in)
		}
		d := c.callee(call.head)
		for i, arg := range call.args {
			switch v := c.Nodes[arg]; {
			case v.Kind != term.Var:
			case i < 2 && c.operator(call).IsOperator():
				add(v.A, asInteger, call.in)
			case d != nil && i < len(d.parameters):
				passedTo[d.parameters[i]] = append(passedTo[d.parameters[i]], argument{v.A, call.in})
			}
		}
	}
	for len(changed) > 0 && c.running() {
		p := changed[len(changed)-1]
		changed = changed[:len(changed)-1]
		for _, v := range passedTo[p] {
			user := users[p]
			if user.prelude {
				user = v.in
			}
			add(v.binder, demands[p], user)
		}
	}
	return demands, users
}

// operator returns the operation at the head of a call, or ground.Literal if there is none.
func (c *checker) operator(call call) ground.Op {
	if call.head.Kind != term.Prim {
		return ground.Literal
	}
	return c.Origins[call.head.A].Op
}

// wrongKinds reports a literal that is given to an operator or a parameter that cannot take
// it, and an integer that is applied.
func (c *checker) wrongKinds() {
	demands, users := c.demands()
	for _, call := range c.calls {
		if !c.running() || call.in.prelude {
			continue
		}
		op, d := c.operator(call), c.callee(call.head)
		if call.head.Kind == term.Prim && op == ground.Literal && len(call.args) > 0 {
			c.report(call.head.Pos, "call", "this integer is applied as a function; are brackets or an operator missing?")
		} else if op.IsOperator() && !op.Compares() && len(call.args) > 2 {
			c.report(call.head.Pos, "call", "the result of %v is an integer, but it is applied as a function", op)
		}
		for i, arg := range call.args {
			switch l, pos := c.literal(arg), c.Nodes[arg].Pos; {
			case i < 2 && op.IsOperator() && asInteger.refuses(l) != "":
				c.report(pos, "call", "%v needs an integer, but this is %s", op, l)
			case d != nil && i < len(d.parameters):
				p := d.parameters[i]
				if wanted := demands[p].refuses(l); wanted != "" {
					c.reportCall(pos, users[p], "%q uses its parameter %q as %s, but %s gives it %s",
						d.name, c.name(p), wanted, call.in.subject(), l)
				}
			}
		}
	}
}

// subject returns what a message calls the definition that holds a call.
func (d *definition) subject() string {
	if d.name == "" {
		return "this call"
	}
	return `this call in "` + d.name + `"`
}
