package block

import (
	"errors"
	"fmt"
	"slices"
)

// Verify returns an error if a program breaks a rule that the back ends rely on. The tests call
// it after fusion.
func (p *Program) Verify() error {
	if p.Main < 0 || int(p.Main) >= len(p.Statics) {
		return errors.New("the main record is not static")
	}
	for id := FirstOwn; int(id) < len(p.Blocks); id++ {
		if err := p.verifyBlock(id); err != nil {
			return fmt.Errorf("block %d: %w", id, err)
		}
	}
	for i, r := range p.Statics {
		err := p.verifyRecord(r, ID(len(p.Blocks)), false)
		for _, field := range r.Fields {
			err = errors.Join(err, p.verifyOperand(new(Block), field, 0))
			if field.Place != Static {
				err = errors.New("a field is not static")
			}
		}
		if err != nil {
			return fmt.Errorf("static record %d: %w", i, err)
		}
	}
	return nil
}

func (p *Program) verifyBlock(id ID) error {
	b := &p.Blocks[id]
	switch {
	case b.Params > MaxParams || len(b.Args) > MaxArgs || b.Free > MaxFree:
		return errors.New("it is past the bounds on a block")
	case (b.Kind == Function) != (b.Params > 0):
		return errors.New("a function, and only a function, has parameters")
	case len(b.Sites) != 1+b.Free+b.Params+len(b.Lets):
		return errors.New("it does not have a site for each slot")
	case slices.ContainsFunc(b.Cases, func(c ID) bool { return c < 0 || c >= id || p.Blocks[c].Shape.Arms == 0 }):
		return errors.New("a case is not an earlier constructor")
	}
	var err error
	for i, let := range b.Lets {
		visible := i
		if let.Op == Make {
			visible++ // a record may be its own field
			err = errors.Join(err, p.verifyRecord(let.Record, id, false))
		}
		for _, field := range let.Fields {
			err = errors.Join(err, p.verifyOperand(b, field, visible))
		}
	}
	for _, frame := range b.Frames {
		err = errors.Join(err, p.verifyRecord(frame, id, true))
	}
	b.Operands(func(o Operand) { err = errors.Join(err, p.verifyOperand(b, o, len(b.Lets))) })
	return err
}

// verifyRecord checks a record or a frame, whose block must come before the one that makes it.
func (p *Program) verifyRecord(r Record, maker ID, isFrame bool) error {
	switch {
	case r.Block < 0 || r.Block >= maker:
		return fmt.Errorf("block %d does not come before the block that makes it", r.Block)
	case (p.Blocks[r.Block].Kind == Frame) != isFrame:
		return fmt.Errorf("a frame, and only a frame, is pushed, but see block %d", r.Block)
	case len(r.Fields) != p.Blocks[r.Block].Free:
		return fmt.Errorf("a record of block %d has %d fields, and not %d", r.Block, len(r.Fields), p.Blocks[r.Block].Free)
	}
	return nil
}

// verifyOperand checks an operand that can see so many of a block's Lets.
func (p *Program) verifyOperand(b *Block, o Operand, lets int) error {
	count := [...]int{Self: 1, Free: b.Free, Param: b.Params, Local: lets, Static: len(p.Statics)}[o.Place]
	switch {
	case o.Index < 0 || int(o.Index) >= count:
		return fmt.Errorf("the operand %+v is out of range", o)
	case o.Callee != 0 && p.Blocks[p.Callees[o.Callee]].Kind != Function:
		return fmt.Errorf("the callee of %+v is not a function", o)
	}
	return nil
}
