package inspect

import "slices"

// Without types, a wrong value often goes a long way before anything fails. So the machine
// notes two things that are legal but suspicious, and an explanation mentions them: a case
// analysis of a list or a map that meets something else, and a call that is short of an argument.
// It also notes where the latest values came from, since their maker may be innocent.

// clues is what a run has noted for an explanation. None of it keeps an object alive.
type clues struct {
	fault   *mismatch // that ended the run
	notData *mismatch // the first
	short   *expr     // the latest

	subject   sighting // the value that read-back is asking about
	continued bool     // its next question is about the same value
	inEffect  bool     // the run ended in an effect
	output    sighting // the latest cell of the output

	recent recent

	named []*definition // by the explanation, once it has been written
}

// recent says where the latest values came from. It holds heap addresses, so a collection clears it.
type recent struct {
	cells [16]uint32 // the latest list cells that were taken apart
	next  uint

	// The latest value that came back to a frame, and the first stack that returned it without having made it.
	value uint32
	giver spot
}

// returning notes that the running code returns v.
func (m *Machine) returning(v uint32) {
	if r := &m.clues.recent; r.value != v || r.giver.at == m.maker(v) {
		r.value, r.giver = v, spot{m.at, m.site}
	}
}

// A mismatch is a value that was not of the kind that some code needed.
type mismatch struct {
	needed string
	came   sighting
	at     stackID
	site   *expr

	cell  *sighting // the list cell that the value came out of, if it is known
	giver spot      // that returned the value, if it is known

	inText bool // it is compared with a character
}

// A sighting is what can be said of a value after it is gone.
type sighting struct {
	kind   kind
	maker  stackID
	code   *code // of a function or a constructor, also if it is partly applied
	given  int   // how many arguments it has had
	site   *expr // the call that gave it those
	number int64
	origin uint32
	char   byte
	isChar bool
}

func (m *Machine) sight(v uint32) sighting {
	s := sighting{kind: m.kind(v), maker: m.maker(v)}
	switch s.kind {
	case function, constructor, hole:
		s.code = m.code(v)
	case partial:
		s.code, s.given, s.site = m.code(m.heap[v+3]), int(m.index(v)), m.exprs[m.heap[v+2]]
	case integer:
		s.number, s.origin = m.int64At(v+2), m.index(v)
	case large:
		s.origin = m.index(v)
	}
	return s
}

func (m *Machine) mismatch(v uint32, needed string) *mismatch {
	found := &mismatch{needed: needed, came: m.sight(v), at: m.at, site: m.site}
	found.came.char, found.came.isChar = m.asByte(v)
	r := &m.clues.recent
	if r.value == v && v != staticTrue && v != staticFalse { // those two are returned all the time
		found.giver = r.giver
	}
	for i := uint(0); i < uint(len(r.cells)) && found.cell == nil; i++ {
		cell := r.cells[(r.next-1-i)%uint(len(r.cells))]
		if cell != 0 && slices.ContainsFunc(m.code(cell).fields, func(f field) bool { return m.resolve(m.field(cell, f)) == v }) {
			found.cell = new(m.sight(cell))
		}
	}
	return found
}

// failOn ends the run because of a value. Needed is empty if the value is of the right kind.
func (m *Machine) failOn(v uint32, needed string, err error) uint32 {
	m.clues.fault = m.mismatch(v, needed)
	return m.fail(err)
}

// notice is told that a site which findSuspects has marked is applying v.
func (m *Machine) notice(e *expr, v uint32) {
	if e.short {
		m.clues.short = e
		return
	}
	switch m.kind(v) {
	case constructor:
		if c := m.code(v); c.isPair() && e.takesApart == listFields {
			if r := &m.clues.recent; !m.isStatic(v) {
				r.cells[r.next%uint(len(r.cells))] = v
				r.next++
			}
			return
		} else if c.isBoolean() && c.choice == 1 || e.takesApart == mapFields && len(c.fields) == mapFields {
			return // the empty list or map, or a node of a map
		} else if !e.def.prelude {
			return // the user's own code may match other data in the same way
		}
	case function, partial:
		if s := m.sight(v); actsAsData(s.code.params[s.given:], s.code.body, e.takesApart) {
			return
		}
	default:
		return // an integer fails at once, and a probe may be anything
	}
	if m.clues.notData == nil {
		m.clues.notData = m.mismatch(v, map[int]string{listFields: "a list", mapFields: "a map"}[e.takesApart])
	}
}

// The fields of a list's cell, and of a node of the prelude's maps.
const listFields, mapFields = 2, 5

// actsAsData reports whether a function that still lacks some parameters is written like a
// list or a map, as \z.z (f h) t is, although it is no constructor.
func actsAsData(params []uint32, body *expr, fields int) bool {
	for body.form == bind || body.form == fetch {
		body = body.next
	}
	return body.form == call && len(params) <= 2 &&
		(body.reg == params[0] && len(body.args) >= fields || len(params) == 2 && body.reg == params[1] && len(body.args) == 0)
}

// findSuspects marks the sites that notice is to hear of.
func (c *compiler) findSuspects() {
	type tally struct{ calls, fewest, next int } // fewest and next count arguments
	tallies, extra := map[*code]*tally{}, map[*expr]int{}
	for _, e := range c.exprs {
		if e.form == match {
			extra[e.next] = len(e.args)
		}
		for i := 0; e.callee != nil && i < len(e.args); i++ {
			if k := e.args[i].code; k != nil && k.kind == thunk {
				k.body.passed = true
			}
		}
		if (e.form == match || e.form == call && e.callee == nil) && len(e.args) >= 2 && e.args[0].code != nil {
			e.takesApart = c.fieldsOfCase(e.args[0].code)
		}
	}
	for _, e := range c.exprs {
		if e.callee == nil || len(e.args) == 0 || e.passed && len(e.args) < len(e.callee.params) {
			continue
		}
		n, t := len(e.args)+extra[e], tallies[e.callee]
		if t == nil {
			tallies[e.callee] = &tally{1, n, 1 << 30}
		} else {
			t.calls, t.fewest, t.next = t.calls+1, min(t.fewest, n), min(t.next, max(t.fewest, n))
		}
	}
	for _, e := range c.exprs {
		if f := e.callee; f != nil && f.named && !f.def.prelude && !e.passed && len(e.args) > 0 && len(e.args) < len(f.params) {
			e.short = tallies[f].fewest == len(e.args) && tallies[f].next == len(e.args)+1
		}
	}
}

// fieldsOfCase returns listFields if a code is \h t _.e or \h t _ _.e, as the case of a list's cell
// is, and mapFields if it is the prelude's case of a map's node. Otherwise it returns 0.
func (c *compiler) fieldsOfCase(k *code) int {
	switch n := len(k.params); {
	case (n == 3 || n == 4) && !slices.ContainsFunc(k.params[2:], func(reg uint32) bool { return c.names(reg) != "_" }):
		return listFields
	case n >= mapFields && k.def.prelude:
		return mapFields
	}
	return 0
}
