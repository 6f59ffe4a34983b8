package frontend

import (
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/dgoim/dgoimc/internal/term"
)

// none stands for no node and for no binder.
const none = ^uint32(0)

// A scope finds a name's binder in constant time: each name knows its innermost
// binder, and each binding the one that it hides.
type scope struct {
	term      *term.Term
	names     map[string]uint32 // into term.Names
	recent    [128]uint32       // names, by a hash that is cheaper than the map's
	innermost []uint32          // by name: a binder, or none
	used      []bool            // by binder
	free      map[uint32]uint32 // by name, into term.Free
}

type binding struct{ binder, hidden uint32 }

func newScope(t *term.Term) scope {
	t.Names = []string{""}
	return scope{
		term:      t,
		names:     map[string]uint32{},
		innermost: []uint32{none},
		used:      make([]bool, 0, cap(t.Binders)),
		free:      map[uint32]uint32{},
	}
}

// intern gives composed and decomposed accents one name. Only a spelling that
// is new is normalised.
func (s *scope) intern(text []byte) uint32 {
	recent := &s.recent[(len(text)+int(text[0])+7*int(text[len(text)-1]))%len(s.recent)]
	if s.term.Names[*recent] == string(text) {
		return *recent
	} else if name, ok := s.names[string(text)]; ok {
		*recent = name
		return name
	}
	spelling := string(text)
	composed := norm.NFC.String(spelling)
	name, ok := s.names[composed]
	if !ok {
		name = uint32(len(s.term.Names))
		s.term.Names = append(s.term.Names, composed)
		s.innermost = append(s.innermost, none)
		s.names[composed] = name
	}
	if spelling != composed {
		s.names[spelling] = name
	}
	return name
}

// binder makes a binder that no name in the text can refer to.
func (s *scope) binder(name uint32) uint32 {
	s.used = append(s.used, false)
	return s.term.Bind(name)
}

func (s *scope) enter(name uint32) binding { return s.reveal(s.binder(name)) }

// reveal makes a binder the one that its name refers to.
func (s *scope) reveal(binder uint32) binding {
	name := s.term.Binders[binder]
	b := binding{binder: binder, hidden: s.innermost[name]}
	s.innermost[name] = binder
	return b
}

func (s *scope) leaveAll(bindings []binding) {
	for _, b := range slices.Backward(bindings) {
		s.leave(b)
	}
}

func (s *scope) leave(b binding) { s.innermost[s.term.Binders[b.binder]] = b.hidden }

// use returns the binder of an occurrence of name, or none.
func (s *scope) use(name uint32) uint32 {
	binder := s.innermost[name]
	if binder != none {
		s.used[binder] = true
	}
	return binder
}

// constant returns the index of an unbound name in term.Free.
func (s *scope) constant(name uint32) uint32 {
	i, ok := s.free[name]
	if !ok {
		i = uint32(len(s.term.Free))
		s.free[name] = i
		s.term.Free = append(s.term.Free, s.term.Names[name])
	}
	return i
}
