package fused

import "testing"

func TestTheNurseryIsSmallWhileThatCopiesLittleMore(t *testing.T) {
	for _, c := range []struct {
		name      string
		survivors func(nursery uint32) uint32
		deep      bool
		outgrown  bool
		small     bool
	}{
		{"a tenth of any nursery survives", func(n uint32) uint32 { return n / 10 }, false, false, true},
		{"only the newest records survive", func(uint32) uint32 { return 50_000 }, false, false, false},
		{"the same, beside a large live heap", func(uint32) uint32 { return 50_000 }, false, true, true},
		{"a deep recursion", func(n uint32) uint32 { return n / 10 }, true, true, false},
	} {
		s, all, inSmall := sizer{roomy: largeNursery, outgrown: c.outgrown}, uint32(0), uint32(0)
		for all < 100*largeNursery {
			size := s.next(c.deep)
			if all += size; size == smallNursery {
				inSmall += size
			}
			s.measure(size, c.survivors(size))
		}
		if share := float64(inSmall) / float64(all); c.small && share < 0.9 || !c.small && share > 0.1 {
			t.Errorf("%s: %.2f of the words were allocated in small nurseries", c.name, share)
		}
	}
}
