package block

import "slices"

// A Unit is a static record, with the blocks that are first reached through it,
// each before those that it makes records of.
type Unit struct {
	Static int32
	Blocks []ID
}

// Children calls visit on the blocks that b makes records or frames of, or
// expects its head to be a record of.
func (b *Block) Children(visit func(ID)) {
	for _, frame := range slices.Backward(b.Frames) {
		visit(frame.Block)
	}
	for _, let := range b.Lets {
		if let.Op == Make {
			visit(let.Block)
		}
	}
	for _, c := range b.Cases {
		visit(c)
	}
}

// Units lists all that Main can reach, depth first, so that what runs together
// stands together. The blocks before FirstOwn are left out.
func (p *Program) Units() []Unit {
	var units []Unit
	seenBlock, seenStatic := make([]bool, len(p.Blocks)), make([]bool, len(p.Statics))
	var blocks []ID
	statics := []int32{p.Main}
	findStatic := func(o Operand) {
		if o.Place == Static && !seenStatic[o.Index] {
			statics = append(statics, o.Index)
		}
	}
	for len(statics) > 0 {
		u := Unit{Static: statics[len(statics)-1]}
		if statics = statics[:len(statics)-1]; seenStatic[u.Static] {
			continue
		}
		seenStatic[u.Static] = true
		for _, field := range p.Statics[u.Static].Fields {
			findStatic(field)
		}
		for blocks = append(blocks, p.Statics[u.Static].Block); len(blocks) > 0; {
			id := blocks[len(blocks)-1]
			if blocks = blocks[:len(blocks)-1]; id < FirstOwn || seenBlock[id] {
				continue
			}
			seenBlock[id], u.Blocks = true, append(u.Blocks, id)
			mark := len(blocks)
			p.Blocks[id].Children(func(child ID) { blocks = append(blocks, child) })
			slices.Reverse(blocks[mark:])
			p.Blocks[id].Operands(findStatic)
		}
		units = append(units, u)
	}
	return units
}
