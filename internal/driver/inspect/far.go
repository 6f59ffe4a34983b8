package inspect

import (
	"cmp"
	"slices"
)

// Flat closures take quadratic space if each of n nested ones captures n variables. So a variable
// that is free in one place together with more than maxFree others is far: no closure captures it.
// Where it is bound, it is put in a link of a chain, and closures capture the end of the chain.
//
// A pass of the compiler that finds new far variables is thrown away, and the compiler starts again.
// The bound is high, because a closure keeps the whole chain alive.
const maxFree = 256

// A link captures these, in this order. Links are numbered from 1. The shortcut of link n leads
// to link n&(n-1), as in a Fenwick tree, so that a search takes few steps.
const (
	linkValue = 2 + iota
	linkPrevious
	linkShortcut
)

// farVariables is what the compiler knows of them.
type farVariables struct {
	far     map[uint32]bool   // by register
	thinned bool              // this pass has found new ones
	pairOf  map[uint32]uint32 // by the register of a half: see halves.go
	chain   []uint32          // the registers of the links in scope
	number  map[uint32]int    // of a far variable's link
}

// thin returns a set of free variables as it is, unless it is too large. Then it makes them far.
func (c *compiler) thin(free vars) vars {
	if len(free) <= maxFree {
		return free
	}
	c.thinned = true
	for _, reg := range free {
		c.far[cmp.Or(c.pairOf[reg], reg)] = true
	}
	const chain = ^uint32(0) // stands for the links that the next pass will make
	return vars{chain}
}

// addLinks adds a link to the chain for each of some registers that is far. It returns
// their codes, which dropLinks takes at the end of the registers' scope.
func (c *compiler) addLinks(regs []uint32, pos uint32) (links []*code) {
	for _, reg := range regs {
		if !c.far[reg] {
			continue
		}
		n := len(c.chain) + 1
		k := c.newCode(link, pos)
		k.captures = []uint32{reg, reg, reg} // there is no link 0, so nothing follows a pointer to it
		if n > 1 {
			k.captures[1] = c.chain[n-2]
		}
		if shortcut := n & (n - 1); shortcut > 0 {
			k.captures[2] = c.chain[shortcut-1]
		}
		c.chain, c.number[reg] = append(c.chain, c.register()), n
		links = append(links, k)
	}
	return links
}

// dropLinks takes links off the chain, and makes them before their scope runs.
func (c *compiler) dropLinks(links []*code, scope *expr, free vars) (*expr, vars) {
	for _, k := range slices.Backward(links) {
		reg := c.chain[len(c.chain)-1]
		c.chain = c.chain[:len(c.chain)-1]
		if _, used := slices.BinarySearch(free, reg); used {
			scope = c.newExpr(expr{form: bind, reg: reg, args: []operand{{code: k}}, next: scope, pos: k.pos})
			free = c.union([]uint32{reg}, free, k.captures)
		}
	}
	return scope, free
}

// fetched returns a call, after the step that fetches its variable if that is far.
func (c *compiler) fetched(call *expr) (*expr, vars) {
	n := c.number[call.reg]
	if n == 0 {
		return c.hoist(call, c.union(nil, call.saved, c.uses(call.reg)))
	}
	end := c.chain[len(c.chain)-1]
	e := expr{form: fetch, reg: call.reg, args: []operand{{reg: end}}, from: len(c.chain), to: n, next: call, pos: call.pos}
	return c.newExpr(e), c.union(nil, call.saved, vars{end})
}

// fetch follows the chain, and returns the value of a far variable.
func (m *Machine) fetch(e *expr) uint32 {
	v := m.regs[e.args[0].reg]
	for n := e.from; n > e.to; {
		if shortcut := n & (n - 1); shortcut >= e.to {
			v, n = m.heap[v+linkShortcut], shortcut
		} else {
			v, n = m.heap[v+linkPrevious], n-1
		}
	}
	return m.heap[v+linkValue]
}
