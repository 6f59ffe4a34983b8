package watch

import (
	"cmp"
	"slices"

	"github.com/dgoim/dgoimc/internal/tools/view/picture"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// question says what reading the normal form back does at a stop, or "" at the last.
func (r *Run) question() string {
	if r.result == nil || r.result.complete || r.machine.Next() != exact.Stop {
		return ""
	}
	switch r.graph.Above(r.roots.Result).Form {
	case graph.Abstraction:
		return "The token has found a λ. To go on under it, the λ is applied to a constant that stands for its variable."
	case graph.Neutral:
		return "The head is a constant, so that part of the normal form is known. The token goes on to its first argument."
	}
	if len(r.roots.Later) > 0 {
		return "This part of the normal form is known. The token goes on to the next argument that waits."
	}
	return "This is the last part of the normal form. All the parts that the token has read are now put together."
}

// ask puts the next question, and keeps the text of the normal form around it.
func (r *Run) ask() error {
	m, roots := r.machine.Exact(), &r.roots
	shape := r.graph.Above(roots.Result)
	if r.result.addLeaf(r.graph, shape) && len(roots.Later) == 0 {
		r.result.complete = true
		return nil
	}
	a, err := m.Answer()
	if err != nil {
		return err
	}
	// What follows the term in hand is the text before the next argument.
	after := &roots.After
	if len(roots.Later) > 0 {
		after = &roots.Later[0].Before
	}
	if (a.Function || a.Args > 0 || a.Value < 0) && roots.Argument {
		roots.Before, *after = roots.Before+"(", ")"+*after
	}
	r.stale, roots.Title, roots.Argument = true, "this part", !a.Function
	if a.Function {
		name := r.result.freshName(cmp.Or(r.graph.Names[r.graph.Site(shape.Node).Name], "x"))
		roots.Before, r.graph.Constants = roots.Before+"λ"+name+".", append(slices.Clip(r.graph.Constants), name)
		constant := uint32(len(r.graph.Constants) - 1)
		roots.Binders = append(roots.Binders, picture.Binder{Constant: constant, End: len(roots.Before)})
		r.result.addLambda(constant, name)
		return m.Pose(constant, 1)
	}
	if a.Args > 0 {
		r.result.addHead(a.Probe, a.Args)
	}
	for _, port := range m.Roots()[len(m.Roots())-a.Args:] {
		roots.Later = slices.Insert(roots.Later, 0, picture.Later{Port: port, Before: " "})
	}
	if a.Infix() {
		roots.Later[0].Before, roots.Later[1].Before = "", " "+a.Word()+" "
		if a.Args > 2 {
			roots.Later[0].Before, roots.Later[2].Before = "(", ") "
		}
	} else {
		roots.Before += picture.HeadOf(r.graph, a)
	}
	roots.Result, roots.Before, roots.Later = roots.Later[0].Port, roots.Before+roots.Later[0].Before, roots.Later[1:]
	return m.Pose(0, 0)
}
