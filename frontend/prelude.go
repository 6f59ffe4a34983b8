package frontend

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"github.com/dgoim/dgoimc/internal/syntax"
)

//go:embed prelude.lam
var preludeText []byte

// A Definition is one of the prelude's. To get it as a closed term, parse its Name.
type Definition struct {
	Name string
	Text string // what follows "=", which may use the definitions before it
}

// Prelude returns the definitions that supply a program's unbound names, in order.
func Prelude() (all []Definition) {
	for _, d := range prelude().Definitions {
		all = append(all, Definition{d.Name, strings.TrimLeft(string(preludeText[d.Body:d.End]), " \n")})
	}
	return all
}

// prelude only finds the definitions. Each is parsed by a program that uses it.
var prelude = sync.OnceValue(func() *syntax.Unit {
	u := &syntax.Unit{Name: "<prelude>", Text: preludeText, Code: preludeText}
	u.Cut(unmetered{})
	return u
})

// unmetered is the meter of the prelude, which is small and is cut once for all runs.
type unmetered struct{}

func (unmetered) Poll()         {}
func (unmetered) Keep(int, int) {}

func inPrelude(name string) *syntax.Definition { return prelude().Find(name, len(preludeText)) }

// A user is a place outside the prelude that needs one of its definitions.
type user struct {
	pos    uint32
	within string
}

// mostUsers bounds how many are remembered for one definition.
const mostUsers = 3

func (p *parser) borrow(e *entry, pos uint32) {
	users := p.current.users
	if users == nil {
		users = []user{{pos, p.within[len(p.within)-1]}}
	}
	for _, u := range users {
		if len(e.users) <= mostUsers && !slices.Contains(e.users, u) {
			e.users = append(e.users, u)
		}
	}
}

// placeOfUse says where a run's error inside the prelude is: at what needs that definition. A
// plain run cannot tell which of several uses failed, so then it names one and says that there are more.
func (p *parser) placeOfUse() (place, within string) {
	e := p.current
	first := e.users[0]
	f, offset := p.source.locate(first.pos)
	// The program's author may never have heard of what the name that they wrote uses in turn.
	name := e.written[0]
	if len(e.written) > 1 {
		name = e.Name
	}
	place = f.at(offset).String() + ": in the prelude's " + name
	if len(e.users) > 1 {
		return place + ", which is needed here and elsewhere", ""
	}
	return place, first.within
}
