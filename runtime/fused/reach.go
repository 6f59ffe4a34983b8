package fused

// reach finds the static records that a run can still get to, through records
// and through the blocks that they would run. A static thunk that it does not
// find is dead, so a stream defined at the top of a program does not pile up.
type reach struct {
	blocks  []uint32
	codes   []bool
	statics []bool
	todo    []uint32 // static addresses, and codes tagged with Frame
	work    uint32
}

func (r *reach) reset(blocks []uint32, statics uint32) {
	r.blocks = blocks
	if r.codes == nil {
		r.codes, r.statics = make([]bool, FirstCode+blocks[Room]), make([]bool, statics-FirstStatic)
	}
	clear(r.codes[FirstCode:])
	for code := range r.codes[:FirstCode] {
		r.codes[code] = true
	}
	clear(r.statics)
	r.work = 0
}

// hasCode reports whether a code has been found. An integer has no block, so its code always counts as found.
func (r *reach) hasCode(code uint32) bool { return code >= MaxCodes || r.codes[code] }

func (r *reach) code(code uint32) {
	if !r.hasCode(code) {
		r.codes[code] = true
		r.todo = append(r.todo, Frame|code)
	}
}

func (r *reach) static(a uint32) {
	if !r.statics[a-FirstStatic] {
		r.statics[a-FirstStatic] = true
		r.todo = append(r.todo, a)
	}
}

// statics follows what reach has found, and reports whether there was anything.
func (c *copier) statics() bool {
	r := c.reach
	found := len(r.todo) > 0
	for len(r.todo) > 0 {
		next := r.todo[len(r.todo)-1]
		r.todo = r.todo[:len(r.todo)-1]
		if next < Frame {
			r.code(Code(c.h.At(next)[0]))
			c.fields(next)
			r.work += MinRecord
			continue
		}
		for _, word := range constants(r.blocks, next-Frame) {
			r.work += 2
			if word >= Frame {
				r.code(Code(word))
			} else if word >= FirstStatic {
				r.static(word)
			}
		}
	}
	return found
}
