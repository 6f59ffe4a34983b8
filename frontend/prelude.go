package frontend

import (
	_ "embed"
	"fmt"
	"slices"
	"sync"

	"github.com/dgoim/dgoimc/internal/syntax"
)

//go:embed prelude.lam
var preludeText []byte

// A Definition is one of the prelude's. To get it as a closed term, parse its Name.
type Definition struct {
	Name string
	Text string // what follows "=", which may use the definitions before it

	start, end int // of "name = text"
}

// Prelude returns the definitions that supply a program's unbound names, in order.
func Prelude() []Definition { return slices.Clone(prelude()) }

// prelude only finds the definitions. Each is parsed by a program that uses it.
var prelude = sync.OnceValue(func() (all []Definition) {
	s := syntax.Scanner{Data: preludeText}
	s.Next() // let
	for name := s.Next(); name.Kind == syntax.Name; name = s.Next() {
		s.Next() // =
		first := s.Next()
		t := first
		for lets := 0; t.Kind != syntax.EOF && (t.Kind != syntax.Semicolon || lets > 0); t = s.Next() {
			switch t.Kind {
			case syntax.Let:
				lets++
			case syntax.In:
				lets--
			}
		}
		all = append(all, Definition{string(s.Text(name)), string(preludeText[first.Start:t.Start]), name.Start, t.Start})
	}
	return all
})

var preludeIndex = sync.OnceValue(func() map[string]int {
	index := map[string]int{}
	for i, d := range prelude() {
		index[d.Name] = i
	}
	return index
})

// A loan is a definition of the prelude that the program needs.
type loan struct {
	name   string
	binder uint32
	use    uint32 // the position in the program that needs it, or 0 if several do
}

// borrow returns the binder of a name of the prelude that is used at pos, or none.
func (p *parser) borrow(name, pos uint32) uint32 {
	if p.opts.NoPrelude {
		return none
	}
	i, ok := preludeIndex()[p.term.Names[name]]
	if !ok {
		return none
	}
	if p.lending != nil {
		pos = p.lending.use
	}
	l := p.loans[i]
	if l == nil {
		l = &loan{p.term.Names[name], p.binder(name), pos}
		p.loans[i] = l
	} else if l.use != pos {
		l.use = 0
	}
	return l.binder
}

// addPrelude puts the borrowed definitions around the finished term, where none
// of the program's names are in scope. Going backwards, it meets each definition
// after all that use it.
func (p *parser) addPrelude() error {
	if len(p.loans) == 0 {
		return nil
	}
	p.file = p.source.addFile("<prelude>", preludeText)
	for i, d := range slices.Backward(prelude()) {
		if p.lending = p.loans[i]; p.lending == nil {
			continue
		}
		p.Scanner = syntax.Scanner{Data: preludeText[:d.end], Offset: d.start}
		defined, err := p.definitions(d.start)
		if err != nil {
			return err
		}
		defined[0].binder = p.lending.binder
		p.surround(defined[0])
	}
	return nil
}

// place says where a run's error inside the definition is: at its use, if that
// is the only one, and otherwise at own.
func (l *loan) place(s *Source, own string) string {
	if f, offset := s.locate(l.use); f != nil {
		return fmt.Sprintf("%s: in the prelude's %s", f.label(f.place(offset)), l.name)
	}
	return own + ": in " + l.name
}
