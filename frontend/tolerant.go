package frontend

import (
	"errors"
	"slices"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// This file reads on after a mistake, for a student's work and for a file in an editor. An item
// that cannot be read keeps its error, which a program gets only if it needs that item.

// tolerate returns err, unless that is a mistake in the program's own text and the reading
// is tolerant. Then it lists the mistake with the unit.
func (l *loader) tolerate(u *syntax.Unit, err error) error {
	if l.outlining() {
		return nil
	} else if !l.opts.Setting.Tolerant || len(l.chain) > 1 || !errors.As(err, new(*Error)) {
		return err
	}
	l.source.meter.Keep(0, 1)
	u.Faults = append(u.Faults, err)
	return nil
}

// salvage cuts a unit, and gives a Fault to each item that cannot be read. It fails only at a limit.
func (l *loader) salvage(u *syntax.Unit) {
	m := l.source.meter
	whole := &syntax.Definition{Unit: u, Start: u.Start, Body: u.Start, End: len(u.Code)}
	l.mark([]*syntax.Definition{whole})
	for _, offset := range u.BlankUnclosed(m) {
		u.Faults = append(u.Faults, errorIn(u, offset, "this comment is not closed"))
	}
	u.Cut(m)
	if whole.Fault == nil && len(u.Definitions) == 0 {
		u.Terms = []*syntax.Definition{whole} // one term, whatever its layout
		return
	}
	if l.opts.Setting.Want == syntax.Definitions {
		u.TrimBlocks(m)
	}
	if items := u.Items(); l.mark(items) {
		marked := map[*syntax.Definition]bool{}
		for _, d := range items {
			marked[d] = true
		}
		u.Recut(m)
		l.mark(slices.DeleteFunc(u.Items(), func(d *syntax.Definition) bool { return marked[d] }))
	}
	for i := 1; i < len(u.Definitions); i++ {
		if d := u.Definitions[i]; d.Fault == nil {
			d.Fault = secondCase(u.Definitions[i-1], d, m)
		}
	}
	if d := whereClause(u, m); d != nil && d.Fault == nil {
		d.Fault = errorIn(u, d.Start, "%s", noWhere)
	}
	for _, d := range u.Items() {
		if d.Fault != nil {
			u.Faults = append(u.Faults, d.Fault)
		}
	}
	slices.SortStableFunc(u.Faults, func(a, b error) int { return fault.Of(a).Place.Line - fault.Of(b).Place.Line })
}

// mark parses some items, sets the Fault of those that have a mistake, and reports whether any has.
func (l *loader) mark(items []*syntax.Definition) (found bool) {
	p := l.checker()
	for _, d := range items {
		if d.Fault != nil {
			continue
		}
		p.term.Nodes = p.term.Nodes[:0] // those of the item before are not needed
		err := p.read(p.entry(d))
		if err == nil && l.opts.Setting.Want == syntax.Definitions {
			err = p.checkJoinedLine(d, p.term.Nodes)
		}
		if err == nil {
			continue
		} else if errors.As(err, new(*gear.LimitError)) {
			must(err)
		}
		l.source.meter.Poll() // the error may be the budget's
		l.source.meter.Keep(0, 1)
		d.Fault, found = err, true
		p = l.checker() // the old one stopped in the middle of a term
	}
	return found
}

// checkJoinedLine returns an error if a definition with these nodes has taken in a line of prose, such
// as "% a remark". That is a line that is not indented, follows a whole term, and has an unbound name.
func (p *parser) checkJoinedLine(d *syntax.Definition, nodes []term.Node) error {
	_, line := p.meter.scan(d.Unit, d.Body, d.End).UnindentedLine()
	unbound := func(n term.Node) bool { return n.Kind == term.Free && n.Pos >= p.file.pos(line) }
	if d.Name == "" || line == 0 || !slices.ContainsFunc(nodes, unbound) {
		return nil
	}
	return p.file.errorAt(line, "this line goes on with the definition of %s", d.Name)
}

// standIn gives a broken item a constant for its value, so that a survey can go on.
func (p *parser) standIn(e *entry) {
	f := p.fileOf(e.Unit)
	p.current, e.pos = e, f.pos(e.Start)
	if e.Name != "" {
		e.row = p.record(e.Name, e.binder, e.pos, f.pos(e.End))
	}
	e.value = p.node(term.Free, p.constant(p.intern([]byte("?"))), 0, e.pos)
}
