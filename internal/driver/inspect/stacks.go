package inspect

// A stack of definitions is not the machine's own stack, which in a lazy language shows only
// who needed a value. It shows who asked for it to be computed, as the source reads:
//
//   - calling a definition pushes it on the caller's stack;
//   - a thunk, an anonymous function and a partial application run on the stack that made them;
//   - a call within the prelude pushes nothing, and nor does a function's call of itself;
//   - if the stack already has a call from this definition to that one, it is cut back to there.
//
// So the number of stacks does not grow with the length of a run.
type stackID uint32

// inputStack is the maker of the input's cells. Like stack 0, it is empty.
const inputStack stackID = 1

// A stack is a definition that was called at a site, on top of another stack.
type stack struct {
	below stackID
	site  *expr
	def   *definition
}

// stacks numbers the stacks of a run.
type stacks struct {
	all   []stack
	ids   map[stack]stackID // what each push gives
	quota int               // of ids
}

func newStacks(maxMemory int64) stacks {
	const perStack, share, most = 128, 8, 1 << 18
	return stacks{all: make([]stack, 2), ids: map[stack]stackID{}, quota: int(min(maxMemory/share/perStack, most))}
}

// called returns the stack on which a definition runs when a site calls it.
func (s *stacks) called(at stackID, site *expr, def *definition) stackID {
	if site.cachedDef != def || site.cachedFrom != at {
		s.lookUp(at, site, def)
	}
	return site.cachedTo
}

func (s *stacks) lookUp(at stackID, site *expr, def *definition) {
	id := at
	if top := s.all[at].def; top != def && (top == nil || !top.prelude || !def.prelude) {
		id = s.pushed(stack{at, site, def})
	}
	site.cachedDef, site.cachedFrom, site.cachedTo = def, at, id
}

func (s *stacks) pushed(push stack) stackID {
	if id, ok := s.ids[push]; ok {
		return id
	}
	if len(s.ids) >= s.quota { // from now on, a new stack keeps only its top
		if push.def.prelude {
			return push.below
		} else if push.def.alone == 0 {
			push.def.alone = s.add(stack{def: push.def})
		}
		return push.def.alone
	}
	folded, caller := push, s.all[push.below].def
	for old := s.all[push.below]; old.def != nil; old = s.all[old.below] {
		if old.def == push.def && s.all[old.below].def == caller {
			folded.below = old.below
			break
		}
	}
	id, ok := s.ids[folded]
	if !ok {
		id = s.add(folded)
	}
	s.ids[push], s.ids[folded] = id, id
	return id
}

func (s *stacks) add(new stack) stackID {
	s.all = append(s.all, new)
	return stackID(len(s.all) - 1)
}

// A place is a position in a definition.
type place struct {
	def *definition
	pos uint32
}

// chain returns the definitions of a stack from the top, each at the call that it is making.
// Site, which may be nil, is where the top one is.
func (s *stacks) chain(at stackID, site *expr) (places []place) {
	for top := s.all[at]; top.def != nil; site, top = top.site, s.all[top.below] {
		p := place{top.def, top.def.pos}
		if site != nil && site.def == top.def && site.pos != 0 {
			p.pos = site.pos
		}
		places = append(places, p)
	}
	return places
}

// user returns the innermost definition on a stack that is not the prelude's, or nil.
func (s *stacks) user(at stackID) *definition {
	top := s.all[at]
	for top.def != nil && top.def.prelude {
		top = s.all[top.below]
	}
	return top.def
}
