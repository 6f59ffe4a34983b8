package strategy

import (
	"cmp"
	"slices"

	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// A Policy reports whether Mixed should rewrite a redex. If not, the token passes it, and it is
// never rewritten. A policy is asked once about each redex, and any answers give the same result.
type Policy func(Redex) (rewrite bool)

// A Redex is a rewrite that the machine could make next. It is valid until the Policy returns.
type Redex struct {
	Kind Kind

	// Pos is where the redex's box was written, as frontend.Source.Position takes it, and
	// Definition is the name of the innermost definition there, if any.
	Pos        uint32
	Definition string

	Size   int // the nodes in its box
	Growth int // the most nodes that the rewrite adds to the graph

	rewriting *exact.Machine
}

// Live counts the nodes of the graph that are not garbage. That takes time in their number.
func (r Redex) Live() int64 { return r.rewriting.Live() }

// A Kind says what the rewrite of a Redex does to its box.
type Kind string

// The first three kinds are the paper's.
const (
	Open    Kind = "open"    // R4: a λ is opened, for a β-step
	Copy    Kind = "copy"    // R6: a value is copied for one use of a variable
	Move    Kind = "move"    // R7: a value moves to the last use of a variable
	Stick   Kind = "stick"   // Stuck: a constant takes an argument
	Compute Kind = "compute" // δ: an operator gives its result; the box is its right operand
	Read    Kind = "read"    // read-back adds nodes, to look inside a result; there is no box
)

var kinds = [exact.Transitions]Kind{exact.R4: Open, exact.R6: Copy, exact.R7: Move, exact.Stuck: Stick, exact.Delta: Compute}

// KindOf returns the kind of redex that a transition rewrites, or "" if a policy has no say in it.
func KindOf(t exact.Transition) Kind { return kinds[t] }

// A judge combines all that a Config says about redexes.
type judge struct {
	Config
	rewriting *exact.Machine
	around    func(pos uint32) *graph.Definition // among all definitions
	passed    func(pos uint32) *graph.Definition // among those of Pass
}

func newJudge(rewriting *exact.Machine, c Config) *judge {
	all := rewriting.Graph.Definitions
	var passed graph.Definitions
	for _, d := range all {
		if slices.Contains(c.Pass, d.Name) {
			d.Start++ // the λ that binds the name has the position of that name, and is not inside
			passed = append(passed, d)
		}
	}
	return &judge{Config: c, rewriting: rewriting, around: all.Finder(), passed: passed.Finder()}
}

// rewrites is a passes.Policy.
func (j *judge) rewrites(rule exact.Transition, growth int) bool {
	m, g := j.rewriting, &j.rewriting.Graph
	r := Redex{Kind: cmp.Or(KindOf(rule), Read), Growth: growth, rewriting: m}
	isLambda := false
	if r.Kind != Read {
		box := graph.Node(m.History[len(m.History)-1])
		r.Pos, r.Size = g.Site(box).Pos, int(g.Words[box+graph.Size]/graph.NodeWords)
		isLambda = g.Kind(m.Token) == graph.Par
	}
	switch {
	case isLambda && j.passed(r.Pos) != nil,
		j.MaxCopy > 0 && r.Kind == Copy && int64(r.Size) > j.MaxCopy,
		j.MaxNodes > 0 && growth > 0 && !m.Fits(growth, j.MaxNodes):
		return false
	case j.Policy == nil:
		return true
	}
	if d := j.around(r.Pos); d != nil {
		r.Definition = d.Name
	}
	return j.Policy(r)
}

// CheckPass returns a usage error unless each name is that of a definition which the program uses.
func CheckPass(g *graph.Graph, names []string) error {
	for _, name := range names {
		if slices.ContainsFunc(g.Definitions, func(d graph.Definition) bool { return d.Name == name }) {
			continue
		}
		message := "cannot pass " + name + ": the program uses no definition of that name"
		if len(g.Definitions) > 0 {
			nearer := func(a, b graph.Definition) int { return distance(name, a.Name) - distance(name, b.Name) }
			message += "; the nearest is " + slices.MinFunc(g.Definitions, nearer).Name
		}
		return &fault.Error{Kind: fault.Usage, Message: message}
	}
	return nil
}

// distance is Levenshtein's, between the starts of two names.
func distance(a, b string) int {
	const longest = 64 // since it takes quadratic time
	a, b = a[:min(len(a), longest)], b[:min(len(b), longest)]
	var row [longest + 1]int
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		above := row
		row[0] = i + 1
		for j := range len(b) {
			row[j+1] = 1 + min(above[j], above[j+1], row[j])
			if a[i] == b[j] {
				row[j+1] = above[j]
			}
		}
	}
	return row[len(b)]
}
