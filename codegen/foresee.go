package codegen

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/block"
)

// foresee follows the allocation of a thunk that only selects a part of a variable, such as
// "fst p". It writes a test of whether that variable is already a constructor. If so, the
// thunk's name is rebound to the selected part, and the thunk becomes garbage.
func (p *path) foresee(local block.Operand, let *block.Let) {
	self := value{Operand: local}
	t, cases := p.analysis(self, let)
	var arms []jen.Code
	for _, id := range cases {
		arm := t.pick(p.Blocks.Blocks[id].Shape)
		for i := 0; i < maxUnfolded && p.unfolds(arm); i++ {
			arm = p.unfold(arm)
		}
		if len(arm.args) > 0 || arm.head == self {
			continue
		}
		arms = append(arms, jen.Case(p.header(id)).Block(assign([]jen.Code{jen.Id(p.names[p.b.Slot(local)])}, p.read(arm.head))))
	}
	if len(arms) > 0 {
		p.switchOn(t.head, arms)
	}
}

// analysis returns the case analysis that the thunk self would perform, expressed in the
// current block's values, and the constructors that it expects. It returns no constructors if
// the thunk does anything else. A record that the thunk would allocate is represented by self,
// which tells foresee to skip that arm.
func (p *path) analysis(self value, let *block.Let) (t transfer, cases []block.ID) {
	b, fields := &p.Blocks.Blocks[let.Block], values(let.Fields)
	if p.unlikely || b.Kind != block.Thunk || b.Head.Place != block.Free || b.NamesItself() || slices.Contains(fields, self) {
		return t, nil
	}
	t.head = fields[b.Head.Index]
	translate := func(operands []block.Operand) []value {
		list := values(operands)
		for i, o := range operands {
			switch o.Place {
			case block.Self:
				list[i] = t.head
			case block.Free:
				list[i] = fields[o.Index]
			case block.Local:
				list[i] = self
			}
		}
		return list
	}
	if len(b.Frames) == 1 && len(b.Args) == 0 {
		// The cell evaluates its head, and a frame makes the analysis.
		if b, fields = &p.Blocks.Blocks[b.Frames[0].Block], translate(b.Frames[0].Fields); b.Head.Place != block.Self {
			return t, nil
		}
	}
	t.args = translate(b.Args)
	switch {
	case len(b.Frames) > 0 || b.Operator != 0:
		return t, nil
	case len(b.Cases) == 0 && len(b.Args) == 2:
		return t, booleans
	}
	return t, b.Cases
}
