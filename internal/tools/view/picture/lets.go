package picture

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// This file decides which substitutions a Text shows as lets, where they stand and what they
// are called. Each of the others is printed in place of its variable.

// A let is a substitution that the text needs.
type let struct {
	part
	uses    int
	operand bool // one of the uses is an operand of a Stuck
	// at is where the let goes in Roots.Before: after the λs that bind the constants in it.
	at int
}

// inline reports whether a let only exists because a constant has met an argument. The machine
// shares both of them at that point, so that the new value is cheap to copy.
func (l *let) inline() bool { return l.uses == 1 && l.operand }

// bare returns t without the Ax and Cut pairs that are about to go.
func (t *tree) bare() *tree {
	for t.form == detour {
		t = t.left
	}
	return t
}

// value returns what is printed for t: it looks through boxes, and through the variables of
// substitutions that are aliases.
func (p *printer) value(t *tree) *tree {
	for !t.named() {
		if l := p.substitutions[t.binder]; t.form == variable && l != nil && p.isAlias(l.tree) {
			t = l.tree
		} else if t.form == box || t.form == detour {
			t = t.left
		} else {
			break
		}
	}
	return t
}

// applies reports whether t is printed as its left applied to its right.
func (p *printer) applies(t *tree) bool {
	return !t.named() && (t.form == application || p.g.Kind(t.node) == graph.Stuck)
}

// section returns the operator and the left operand, if t is an operator that has only that.
// The machine holds a stuck operation as such a constant, applied to each operand in turn.
func (p *printer) section(t *tree) (operator string, left *tree) {
	if t = p.value(t); p.applies(t) {
		if head := p.value(t.left).node; p.g.Kind(head) == graph.Atom {
			if a := (gear.Answer{Probe: p.g.Words[head+graph.Value]}); a.Infix() {
				return a.Word(), t.right
			}
		}
	}
	return "", nil
}

// isAlias reports whether a substitution is printed as just a name, or is half an operation.
func (p *printer) isAlias(t *tree) bool {
	t = t.bare()
	if t.named() || t.form != box {
		return t.named() || t.form == variable
	} else if p.g.Kind(t.left.node) != graph.Stuck {
		return p.g.Kind(t.left.node) == graph.Atom
	}
	// The operator is the constant directly above the Stuck, so a long spine is not followed.
	head := p.substitutions[t.left.left.binder]
	if head == nil || head.form != box || p.g.Kind(head.left.node) != graph.Atom {
		return false
	}
	return gear.Answer{Probe: p.g.Words[head.left.node+graph.Value]}.Infix()
}

// survey lists the lets that t needs, each after those that it needs itself. It returns the
// earliest place in Roots.Before at which all the constants of t are bound.
func (p *printer) survey(t *tree, operand bool) (at int) {
	switch {
	case t == nil || t.named():
		return 0
	case t.form == leaf && p.g.Kind(t.node) == graph.Atom:
		return p.bodies[p.g.Words[t.node+graph.Value]]
	case t.form == detour:
		return p.survey(t.left, operand)
	case t.form != variable:
		stuck := p.g.Kind(t.node) == graph.Stuck
		return max(p.survey(t.left, stuck), p.survey(t.right, stuck))
	}
	l := p.substitutions[t.binder]
	switch {
	case l == nil:
		return 0
	case p.isAlias(l.tree):
		return p.survey(l.tree, operand)
	case l.uses == 0:
		l.at = p.survey(l.tree, false)
		p.lets = append(p.lets, l)
	}
	l.uses, l.operand = l.uses+1, l.operand || operand
	return l.at
}

// findLets fills in p.lets, in the order in which they are printed.
func (p *printer) findLets(f *Forest) {
	p.substitutions, p.bodies = map[graph.Addr]*let{}, map[uint32]int{}
	// No let comes between two λs in a row.
	end := 0
	for _, b := range slices.Backward(f.roots.Binders) {
		if !strings.HasPrefix(f.roots.Before[b.End:], "λ") {
			end = b.End
		}
		p.bodies[b.Constant] = end
	}
	for _, part := range f.parts {
		if part.c != 0 {
			p.substitutions[part.c] = &let{part: part}
		}
	}
	for _, part := range f.parts {
		if part.c == 0 {
			p.survey(part.tree, false)
		}
	}
	p.lets = slices.DeleteFunc(p.lets, (*let).inline)
	slices.SortStableFunc(p.lets, func(a, b *let) int { return cmp.Compare(a.at, b.at) })
}

// nameLets tells the lets apart: of those for x, the second is x_2. None takes the name of a
// constant, or of a definition other than its own.
func (p *printer) nameLets(labels map[uint32]Label, previous *Text) {
	taken := map[string]bool{}
	for _, name := range p.g.Constants {
		taken[name] = true
	}
	for _, label := range labels {
		taken[label.Name] = true
	}
	for _, l := range p.lets {
		// A recursive definition is the exception: its name may occur in its partly evaluated value.
		if own := labels[graph.SiteOf(p.g.Words[l.c])]; own.Scope && !own.Recursive {
			p.names[l.c] = own.Name
		} else if previous != nil && previous.names[l.c] != "" && !taken[previous.names[l.c]] {
			p.names[l.c], taken[previous.names[l.c]] = previous.names[l.c], true
		}
	}
	tried := map[string]int{}
	for _, l := range p.lets {
		if p.names[l.c] != "" {
			continue
		}
		own := GlyphOf(p.g, l.c).Text
		stem := cmp.Or(own, "v")
		name := stem
		for taken[name] || name != own && p.used[name] {
			tried[stem]++
			name = stem + "_" + strconv.Itoa(tried[stem]+1)
		}
		p.names[l.c], taken[name] = name, true
	}
	for name := range taken {
		p.used[name] = true
	}
}
