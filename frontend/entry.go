package frontend

import (
	"cmp"
	"slices"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// An entry is a bare term or a top-level definition, of any file or of the prelude.
// It is parsed once something needs it.
type entry struct {
	*syntax.Definition
	definition
	uses []use

	// For one of the prelude's: the places in the program that need it, and the names written there.
	users   []user
	written []string

	// For finding the groups that need each other.
	index, low, next int
	placed           bool
}

// A use is a variable that stands for an entry.
type use struct {
	of   *entry
	node term.Ref
}

// A definition is a finished "a = e", which is not yet around any term.
type definition struct {
	binder, pos uint32
	value       term.Ref
	row         int // in the table of definitions
}

// record adds a definition of the current entry to the table, and returns its row.
func (p *parser) record(name string, binder, start, end uint32) int {
	d := graph.Definition{Name: name, Start: start, End: end, Binder: binder}
	if e := p.current; e.users != nil {
		d.UsedAt, d.UsedAs = e.users[0].pos, e.written[0]
	}
	p.term.Definitions = append(p.term.Definitions, d)
	return len(p.term.Definitions) - 1
}

func (p *parser) entry(d *syntax.Definition) *entry {
	e := p.entries[d]
	if e == nil {
		e = &entry{Definition: d}
		if d.Name != "" {
			e.binder = p.binder(p.intern([]byte(d.Name)))
		}
		p.entries[d], p.needed = e, append(p.needed, e)
	}
	return e
}

func (p *parser) fileOf(u *syntax.Unit) *file {
	if p.files[u] == nil {
		p.files[u] = p.source.addFile(unitFile(u))
	}
	return p.files[u]
}

// refer adds a variable for a top-level definition.
func (p *parser) refer(d *syntax.Definition, pos uint32) {
	e := p.entry(d)
	node := p.node(term.Var, e.binder, 0, pos)
	p.current.uses = append(p.current.uses, use{e, node})
	if e.Unit == prelude() {
		p.borrow(e, pos)
		written := p.current.written
		if written == nil {
			written = []string{d.Name}
		}
		for _, name := range written {
			if len(e.written) <= mostUsers && !slices.Contains(e.written, name) {
				e.written = append(e.written, name)
			}
		}
	}
	p.add(node)
}

// readAll parses what is needed. The prelude comes last, and backwards, so that each
// of its definitions is met after all that use it.
func (p *parser) readAll() error {
	borrowed := false
	for i := 0; i < len(p.needed); i++ {
		if e := p.needed[i]; e.users != nil {
			borrowed = true
		} else if err := p.read(e); err != nil {
			return err
		}
	}
	if !borrowed {
		return nil
	}
	for _, d := range slices.Backward(prelude().Definitions) {
		if e := p.entries[d]; e != nil {
			if err := p.read(e); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *parser) read(e *entry) error {
	if e.Fault != nil && p.opts.Setting.Want == syntax.Everything {
		p.standIn(e)
		return nil
	} else if e.Fault != nil {
		return e.Fault
	}
	p.current, p.file, p.Scanner, p.last = e, p.fileOf(e.Unit), e.Unit.Scan(e.Start, e.End), syntax.Token{Start: e.Start, End: e.Start}
	e.pos, p.within = p.file.pos(e.Start), append(p.within[:0], e.Name)
	p.open(inFile, e.Start, binding{})
	if e.Name != "" {
		e.row = p.record(e.Name, e.binder, e.pos, p.file.pos(e.End))
	}
	if e.Body > e.Start {
		p.Next()
		p.parameters()
	}
	if err := p.run(); err != nil {
		return p.explained(err)
	}
	e.value, p.operand = p.operand, none
	return nil
}

// assemble makes the term: the roots, inside the definitions. Each comes after those
// that it needs, and otherwise in the order of the prelude, the libraries and the rest.
func (p *parser) assemble(roots []*entry, libraries []*syntax.Unit) {
	// main needs a binder only if it is recursive.
	named := slices.ContainsFunc(p.needed, func(e *entry) bool {
		return slices.ContainsFunc(e.uses, func(u use) bool { return u.of == roots[0] })
	})
	defined := slices.DeleteFunc(p.needed, func(e *entry) bool { return e.Name == "" || e == roots[0] && !named })
	rank := map[*syntax.Unit]int{}
	for i, u := range libraries {
		rank[u] = i - len(libraries)
	}
	if slices.ContainsFunc(defined, func(e *entry) bool { return e.users != nil }) {
		rank[prelude()] = -1 - len(libraries)
	}
	slices.SortStableFunc(defined, func(a, b *entry) int {
		return cmp.Or(cmp.Compare(rank[a.Unit], rank[b.Unit]), cmp.Compare(a.pos, b.pos))
	})

	root := roots[0].value
	if pos := roots[0].pos; named {
		root = p.node(term.Var, roots[0].binder, 0, pos)
	} else if len(roots) > 1 {
		k := p.binder(0)
		root = p.node(term.Var, k, 0, pos)
		for _, e := range roots {
			root = p.apply(root, e.value)
		}
		root = p.node(term.Lam, k, root, pos)
	}
	for _, group := range slices.Backward(groups(defined)) {
		var members []definition
		var inside []term.Ref
		for _, e := range group {
			members = append(members, e.definition)
			for _, u := range e.uses {
				if u.of.low == e.low {
					inside = append(inside, u.node)
				}
			}
		}
		for _, d := range slices.Backward(p.knot(members, inside)) {
			root = p.node(term.App, p.node(term.Lam, d.binder, root, d.pos), d.value, d.pos)
		}
	}
	p.term.Root, p.source.Reading.Definitions = root, p.term.Definitions
}

// groups returns the sets of entries that need each other, each after those that it needs. It is
// Tarjan's algorithm for strongly connected components, with a stack of its own in place of
// recursion. The members of a group end with the same low.
func groups(entries []*entry) (all [][]*entry) {
	var open, path []*entry
	count := 0
	visit := func(e *entry) {
		count++
		e.index, e.low, open, path = count, count, append(open, e), append(path, e)
	}
	for _, start := range entries {
		if start.index == 0 {
			visit(start)
		}
		for len(path) > 0 {
			e := path[len(path)-1]
			if e.next < len(e.uses) {
				if used := e.uses[e.next].of; used.index == 0 {
					visit(used)
				} else if e.next++; !used.placed {
					e.low = min(e.low, used.low)
				}
				continue
			}
			if path = path[:len(path)-1]; e.low == e.index {
				first := len(open) - 1
				for open[first] != e {
					first--
				}
				for _, member := range open[first:] {
					member.placed, member.low = true, e.index
				}
				all, open = append(all, slices.Clone(open[first:])), open[:first]
			}
		}
	}
	return all
}
