package vet

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/term"
)

// shortCalls reports a call that lacks one argument. Since a partial application looks the
// same, the caller must also have a variable of the missing parameter's name, which it does
// not pass. Then either of these is enough:
//
//   - the arguments after the gap are named like the parameters one place further on;
//   - the gap is at the end, all the definition's other calls are complete, and the call is
//     not an argument of another definition, as the function of map is.
func (c *checker) shortCalls() {
	complete, partial := map[*definition]int{}, map[*definition]int{}
	for _, call := range c.calls {
		if d := c.callee(call.head); d != nil && len(call.args) >= len(d.parameters) {
			complete[d]++
		} else if d != nil {
			partial[d]++
		}
	}
	passed := c.passedAsFunctions()
	for _, call := range c.calls {
		d := c.callee(call.head)
		if !c.running() || d == nil || d.prelude || len(call.args) == 0 || len(call.args) != len(d.parameters)-1 || complete[d] == 0 {
			continue
		}
		gap := len(call.args)
		for gap > 0 && c.isNamed(call.args[gap-1], c.name(d.parameters[gap])) {
			gap--
		}
		if gap == len(call.args) && (partial[d] > 1 || passed[call.head.Pos]) {
			continue
		}
		// Only the parameters up to the gap can be missing, and only the last if nothing is shifted.
		candidates := d.parameters[:gap+1]
		if gap == len(call.args) {
			candidates = candidates[gap:]
		}
		for _, p := range candidates {
			if c.couldPass(call, p) {
				c.report(call.head.Pos, "call", "%s gives %q %d of its %d arguments, unlike its other calls; is %q missing?",
					call.in.subject(), d.name, len(call.args), len(d.parameters), c.name(p))
				break
			}
		}
	}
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

// couldPass reports whether a λ near a call binds a parameter's name, and the call does not
// pass it. Names of one or two letters are used for so many things that they are no evidence.
// Nor is the parameter itself, which every recursive call has in scope.
func (c *checker) couldPass(call call, parameter uint32) bool {
	const nearest = 50 // λs
	name := c.name(parameter)
	if len(name) <= 2 || slices.ContainsFunc(call.args, func(arg term.Ref) bool { return c.isNamed(arg, name) }) {
		return false
	}
	for v, i := call.env, 0; v != nil && i < nearest; v, i = v.outer, i+1 {
		if c.name(v.binder) == name {
			return v.binder != parameter
		}
	}
	return false
}
