package rehearsal

import (
	"github.com/dgoim/dgoimc/internal/back/image"
	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A recorder turns the steps of a machine that runs plain code into events.
type recorder struct {
	image  *image.Image
	events []trace.Event

	// Lowering enters a thunk without making it, if the block before has only just made it. Plain
	// code does update such a thunk, but that update is left out of the trace.
	newest   uint32   // the heap pointer before the last block that was no constructor
	unshared []uint32 // where the update frames of such thunks are on the stack
}

// record notes what the machine is about to do with node.
func (r *recorder) record(mem *fused.Arena, node, hp, sp uint32) {
	header := mem.At(node)[0]
	if header == fused.Indirect {
		return
	}
	if header&fused.Lazy != 0 {
		r.dropUnshared(sp)
		if node >= r.newest && node < fused.Young {
			r.unshared = append(r.unshared, sp-2)
		}
		r.add(trace.Event{Block: r.image.BlockOf(header)}, hp)
		return
	}
	var e trace.Event
	for ; mem.At(sp)[0] == fused.Update; sp += 2 {
		if !r.dropUnshared(sp + 2) {
			e.Updates = min(e.Updates+1, 100)
		}
	}
	switch top := mem.At(sp)[0]; {
	case top >= fused.Frame:
		e.Block = r.image.BlockOf(top)
	case header == fused.Primitive && ground.Op(mem.At(node)[2]).IsOperator():
		return // lowering makes arithmetic part of the block before
	default:
		e.Block = r.image.BlockOf(header)
		for i := 0; e.Block != trace.Other && i < r.image.Source.Blocks[e.Block].Params && !e.Short; i++ {
			e.Short = mem.At(sp)[i] >= fused.Frame
		}
	}
	r.add(e, hp)
}

func (r *recorder) add(e trace.Event, hp uint32) {
	r.events = append(r.events, e)
	if e.Block >= block.FirstOwn && !e.Short && r.image.Source.Blocks[e.Block].Shape.Arms == 0 {
		r.newest = hp
	}
}

// dropUnshared forgets the frames that lie above sp, and reports whether one was just above.
func (r *recorder) dropUnshared(sp uint32) (found bool) {
	for last := len(r.unshared) - 1; last >= 0 && r.unshared[last] < sp; last-- {
		found = r.unshared[last] == sp-2
		r.unshared = r.unshared[:last]
	}
	return found
}

// interrupt marks a gap in the trace. It takes the place of the last event, which may not have happened.
func (r *recorder) interrupt() {
	if len(r.events) > 0 {
		r.events[len(r.events)-1] = trace.Event{Block: trace.Other}
	}
	r.newest, r.unshared = fused.Young, r.unshared[:0]
}
