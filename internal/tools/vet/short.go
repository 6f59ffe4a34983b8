package vet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/term"
)

// shortCalls reports a call that lacks one argument. Since a partial application looks the
// same, the caller must also have a variable of the missing parameter's name, which it does
// not pass. Then any of these is enough:
//
//   - the gap is at the end, and nothing uses that variable;
//   - the arguments after the gap are named like the parameters one place further on;
//   - the gap is at the end, the call is not an argument of another definition, as the function
//     of map is, and the definition has at most one other short call that is no such argument.
func (c *checker) shortCalls() {
	complete, partial, used := map[*definition]int{}, map[*definition]int{}, make([]bool, len(c.Binders))
	passed := c.passedAsFunctions()
	for _, call := range c.calls {
		if d := c.callee(call.head); d != nil && len(call.args) >= len(d.parameters) {
			complete[d]++
		} else if d != nil && len(call.args) > 0 && !passed[call.head.Pos] {
			partial[d]++
		} else if call.head.Kind == term.Var {
			used[call.head.A] = true
		}
	}
	for _, call := range c.calls {
		d := c.callee(call.head)
		if !c.running() || d == nil || len(call.args) == 0 || len(call.args) != len(d.parameters)-1 {
			continue
		}
		short := fmt.Sprintf("%s gives %q %d of its %d arguments", call.in.subject(), d.name, len(call.args), len(d.parameters))
		if v := c.namesake(call, d.parameters[len(call.args)]); v != nil && !used[v.binder] && !c.isConstructor(d) {
			c.reportCall(call.head.Pos, d, "%s, and nothing uses %q; is that missing?", short, c.name(v.binder))
			continue
		} else if d.prelude || complete[d] == 0 {
			continue
		}
		gap := len(call.args)
		for gap > 0 && c.isNamed(call.args[gap-1], c.name(d.parameters[gap])) {
			gap--
		}
		if gap == len(call.args) && (partial[d] > 2 || passed[call.head.Pos]) {
			continue
		}
		// Only the parameters up to the gap can be missing, and only the last if nothing is shifted.
		candidates := d.parameters[:gap+1]
		if gap == len(call.args) {
			candidates = candidates[gap:]
		}
		for _, p := range candidates {
			if c.couldPass(call, p) {
				c.reportCall(call.head.Pos, d, "%s, unlike its other calls; is %q missing?", short, c.name(p))
				break
			}
		}
	}
}

// isConstructor reports whether a definition only applies its last parameter to variables, as
// cons does. Such a parameter is meant to be left out.
func (c *checker) isConstructor(d *definition) bool {
	body := d.value
	for range d.parameters {
		body = c.Nodes[body].B
	}
	head, args := c.spine(body)
	return c.Nodes[head].Kind == term.Var && c.Nodes[head].A == d.parameters[len(d.parameters)-1] &&
		!slices.ContainsFunc(args, func(arg term.Ref) bool { return c.Nodes[arg].Kind != term.Var })
}

// passedAsFunctions returns the positions of the calls that are an argument of a definition,
// or the whole value of one. A partial application is usual in both places.
func (c *checker) passedAsFunctions() map[uint32]bool {
	passed := map[uint32]bool{}
	for _, call := range c.calls {
		if d := c.callee(call.head); d != nil {
			for _, arg := range call.args[:min(len(call.args), len(d.parameters))] {
				passed[c.Nodes[arg].Pos] = true
			}
		}
	}
	for _, d := range c.definitions {
		passed[c.Nodes[d.value].Pos] = true
	}
	return passed
}

func (c *checker) isNamed(node term.Ref, name string) bool {
	n := c.Nodes[node]
	return n.Kind == term.Var && c.name(n.A) == name
}

// couldPass reports whether a variable named like a parameter is in scope, and the call does not pass it.
// Names of one or two letters are used for so many things that they are no evidence. Nor is the
// parameter itself, which every recursive call has in scope.
func (c *checker) couldPass(call call, parameter uint32) bool {
	name, v := c.name(parameter), c.namesake(call, parameter)
	return len(name) > 2 && v != nil && v.binder != parameter &&
		!slices.ContainsFunc(call.args, func(arg term.Ref) bool { return c.isNamed(arg, name) })
}

// namesake returns the variable of a λ near a call that is named like a parameter, or nil.
func (c *checker) namesake(call call, parameter uint32) *variable {
	const nearest = 50 // λs
	name := c.name(parameter)
	for v, i := call.env, 0; v != nil && i < nearest && !strings.HasPrefix(name, "_"); v, i = v.outer, i+1 {
		if c.name(v.binder) == name {
			return v
		}
	}
	return nil
}
