package vet

import "github.com/dgoim/dgoimc/internal/term"

// swappedCalls reports two arguments of which each is named like the other's parameter. A
// function that calls itself so, as a merge or a game for two players may, is left alone. So are
// names of one or two letters, and a caller with several calls, which may try both orders.
func (c *checker) swappedCalls() {
	type pair struct{ caller, callee *definition }
	calls := map[pair]int{}
	for _, call := range c.calls {
		calls[pair{call.in, c.callee(call.head)}]++
	}
	for _, call := range c.calls {
		d := c.callee(call.head)
		if !c.running() || d == nil || d == call.in || call.in.prelude || calls[pair{call.in, d}] > 1 {
			continue
		}
		places := map[string]int{}
		args := call.args[:min(len(call.args), len(d.parameters))]
		for j, arg := range args {
			wanted := c.name(d.parameters[j])
			if n := c.Nodes[arg]; n.Kind == term.Var && len(wanted) > 2 && len(c.name(n.A)) > 2 {
				if i, ok := places[c.name(n.A)]; ok && c.isNamed(args[i], wanted) && wanted != c.name(n.A) {
					c.reportCall(c.Nodes[args[i]].Pos, d, "%s passes %q before %q, but %q names its parameters the other way round",
						call.in.subject(), wanted, c.name(n.A), d.name)
				}
			}
			places[wanted] = j
		}
	}
}
