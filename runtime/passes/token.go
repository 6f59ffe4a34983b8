package passes

import (
	"strconv"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// An entry is an element of the token's stacks: l, r or an exponential signature.
// It never changes, so questions share entries with the token.
type entry struct {
	kind   kind
	number uint32 // of c: the premise, as its port. Of a probe: which
	a, b   *entry // c(number, a), or p(a, b)
}

type kind uint8

const (
	left kind = iota
	right
	derelict // d
	probe    // a d that names the variable of the λ it opens
	contract // c
	pair     // p
)

var l, r, d = &entry{kind: left}, &entry{kind: right}, &entry{kind: derelict}

// entryBytes charges an entry with its place on a stack, and with Go's spare heap.
const entryBytes = 64

// walk calls f with each symbol of an entry in prefix order, until f returns false.
func (e *entry) walk(f func(*entry) bool) {
	for todo := []*entry{e}; len(todo) > 0; {
		e, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if !f(e) {
			return
		}
		if e.b != nil {
			todo = append(todo, e.b)
		}
		if e.a != nil {
			todo = append(todo, e.a)
		}
	}
}

// spell returns an entry as text, cut short when *symbols runs out. A premise of a C is shown
// as the number of the Ax that it comes from.
func (e *entry) spell(symbols *int) string {
	if *symbols--; *symbols < 0 {
		return "…"
	}
	switch e.kind {
	case left:
		return "l"
	case right:
		return "r"
	case contract:
		return "c(" + strconv.Itoa(int(e.number/graph.NodeWords)) + "," + e.a.spell(symbols) + ")"
	case pair:
		return "p(" + e.a.spell(symbols) + "," + e.b.spell(symbols) + ")"
	}
	return "d"
}

// A stack has its top last.
type stack []*entry

func (s *stack) push(e *entry) { *s = append(*s, e) }

func (s *stack) pop() *entry {
	e := (*s)[len(*s)-1]
	*s = (*s)[:len(*s)-1]
	return e
}

// size counts a stack's symbols.
func (s stack) size() (symbols int64) {
	for _, e := range s {
		e.walk(func(*entry) bool { symbols++; return true })
	}
	return symbols
}

// maxSpelt is how many symbols of a signature its text shows.
const maxSpelt = 100

func (s stack) text() []string {
	text := make([]string, len(s))
	for i, e := range s {
		symbols := maxSpelt
		text[i] = e.spell(&symbols)
	}
	return text
}

// A token is the whole state of the machine.
type token struct {
	at, from     graph.Addr // the ports at the end and at the start of its edge
	doors        uint32     // the ? nodes that it has yet to cross on that edge
	s, b         stack      // the signature stack and the box stack
	size         int64      // of both, in symbols
	lefts, betas int        // the l on s and in the notes, and the β-steps of this question

	notes  []note // the operators that wait for an operand, the innermost last
	result *found // of the operator that the token is at, once it has one

	// While settling, the token waits at from, and the rewriting machine works on the term above.
	settling bool
}
