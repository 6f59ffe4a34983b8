package laziness

// A levelSet is a skew heap with its deepest level on top. Set 0 is empty, and
// has level 0. Sorted lists would make a long let quadratic.
type levelSet = uint32

// levelSets holds the sets' nodes. Each operation uses up the sets it is given.
type levelSets []levelNode

type levelNode struct {
	level       uint32
	left, right levelSet
}

func (s *levelSets) of(level uint32) levelSet {
	if level == 0 {
		return 0
	}
	*s = append(*s, levelNode{level: level})
	return levelSet(len(*s) - 1)
}

func (s levelSets) union(a, b levelSet) (merged levelSet) {
	hole := &merged
	for a != 0 && b != 0 {
		if s[a].level < s[b].level {
			a, b = b, a
		}
		top := &s[a]
		*hole, a = a, top.right
		top.right, hole = top.left, &top.left
	}
	*hole = max(a, b)
	return merged
}

// upTo removes the levels deeper than the given one.
func (s levelSets) upTo(a levelSet, level uint32) levelSet {
	for s[a].level > level {
		a = s.union(s[a].left, s[a].right)
	}
	return a
}
