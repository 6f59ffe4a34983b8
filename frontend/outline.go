package frontend

import (
	"github.com/dgoim/dgoimc/internal/syntax"
)

// This file reads a source for an editor, which needs answers while the text is half written.

// outlining reports whether the loader passes over mistakes, such as an import that is missing.
func (l *loader) outlining() bool { return l.opts.Setting.Want == syntax.ForEditor }

// outline cuts a unit as a library is cut, and finds its tests.
func (l *loader) outline(u *syntax.Unit) {
	m := l.source.meter
	u.Cut(m)
	u = u.OpenLetRec(m)
	o := &syntax.Outline{Unit: u, Tests: u.TestTerms(m)}
	if !l.opts.NoPrelude {
		o.Prelude = prelude()
	}
	for _, block := range u.Blocks {
		o.Reductions = append(o.Reductions, u.Reduction(block, m))
	}
	l.source.Reading.Outline = o
}
