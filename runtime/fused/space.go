package fused

// A space is the memory of a machine. Getting it from the system takes longer than a
// short run does, so a few that have hardly been used are kept for later machines.
type space struct {
	pages
	blocks []uint32
	most   int64 // words that the pages were made for
}

var spareSpaces = make(chan space, 32)

func spaceFor(most int64) space {
	select {
	case s := <-spareSpaces:
		if s.most >= most {
			return s
		}
		s.free()
	default:
	}
	return space{most: most}
}

func (h *heap) retireSpace() {
	s := h.space
	if h.space = (space{}); s.words != nil && h.collections < 3 && h.top < Young+smallNursery && len(s.blocks) < smallNursery {
		select {
		case spareSpaces <- s:
			return
		default:
		}
	}
	s.free()
}
