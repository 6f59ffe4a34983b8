package fused

// A space is the memory of a machine. Getting it from the system takes longer than a
// short run does, so a few that have hardly been used are kept for later machines.
type space struct {
	pages
	blocks []uint32
	most   int64 // words that the pages were made for

	// A small program is often run again in the same space, and is then not decoded again.
	loaded *Program
	groups []Group  // by code
	fresh  []uint32 // its static records as they are before a run, or nil if they are not kept
}

// load puts a program's blocks and static records in place.
func (s *space) load(p *Program) {
	statics := s.words[FirstStatic:][:len(p.Statics)/4]
	if s.fresh != nil && s.loaded == p {
		copy(statics, s.fresh)
		return
	}
	s.groups = append(s.groups[:0], make([]Group, FirstCode)...)
	for _, g := range p.Groups {
		for range g.Blocks {
			s.groups = append(s.groups, g.Run)
		}
	}
	if n := Room + len(p.Blocks)/4 + Room; n > len(s.blocks) {
		s.blocks = make([]uint32, n+Room/4)
	}
	decode(s.blocks[Room:][:len(p.Blocks)/4], p.Blocks)
	decode(statics, p.Statics)
	s.loaded = p
	if len(statics) < smallNursery {
		s.fresh = append(s.fresh[:0], statics...)
	} else {
		s.fresh = nil
	}
}

func decode(words []uint32, s string) {
	for i := range words {
		b := s[4*i : 4*i+4]
		words[i] = uint32(b[0]) | uint32(b[1])<<8 | uint32(b[2])<<16 | uint32(b[3])<<24
	}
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
