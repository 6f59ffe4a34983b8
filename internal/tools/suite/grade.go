package suite

import (
	"fmt"
	"slices"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// A Submission is what one student handed in.
type Submission struct {
	Name   string
	Files  []driver.Source // read together; of two definitions of a name, the later counts
	Unread []error         // why each other file is not among them
}

// Grade returns the tests of some papers for one submission. The files are read within a budget
// each, from start. If none can be read, every test ends with the reason.
func Grade(start func() *budget.Budget, papers []*Paper, sub Submission) (tests []Test) {
	student := &Student{Name: sub.Name}
	for i, p := range papers {
		w := p.read(start, sub)
		if i == 0 {
			student.Notes = w.notes
		}
		tests = append(tests, p.against(w)...)
	}
	for i := range tests {
		tests[i].Submission, tests[i].student, tests[i].Words = sub.Name, student, gradingWords
	}
	return tests
}

// gradingWords explain the parser's refusals by the rules of grading, and not by the options that enforce them.
var gradingWords = fault.Words{
	fault.NoImports:   "a submission may import nothing",
	fault.NoFunctions: "a submission may call no Go function",
	fault.NoPrelude:   "; a submission does not get the prelude",
}

// A work is a submission that has been read.
type work struct {
	units  []*syntax.Unit
	blocks map[string]chain
	notes  []string
	err    error // if there is no unit
}

// read reads a submission with the paper's kind of numerals. It is confined, and sees only the given scope.
func (p *Paper) read(start func() *budget.Budget, sub Submission) work {
	const mostFaults = 10 // that are shown for one file
	w := work{blocks: map[string]chain{}}
	outer := &syntax.Unit{Dialect: syntax.Dialect{Church: p.Church, Big: p.Big}, With: p.given}
	unread := slices.Clip(sub.Unread)
	for _, s := range sub.Files {
		s.With, s.NoPrelude, s.Confined, s.Tolerant = outer, true, true, true
		u, err := w.add(start(), s)
		if err != nil {
			unread = append(unread, err)
			continue
		}
		for _, err := range u.Faults[:min(len(u.Faults), mostFaults)] {
			w.notes = append(w.notes, clip(fault.Of(err).Text(gradingWords)))
		}
		if more := len(u.Faults) - mostFaults; more > 0 {
			w.notes = append(w.notes, fmt.Sprintf("%s: %d more places cannot be read", u.Name, more))
		}
	}
	w.noteRepeated(p.asked)
	if len(w.units) == 0 {
		w.err = fmt.Errorf("%s: there is no file to read", sub.Name)
		if len(unread) > 0 {
			w.err, unread = unread[0], unread[1:]
		}
	}
	for _, err := range unread {
		w.notes = append(w.notes, clip(fault.Of(err).Text(gradingWords)))
	}
	return w
}

// noteRepeated says which file counts for each of some names that several files define.
func (w *work) noteRepeated(names []string) {
	repeated := map[*syntax.Unit][]string{}
	for _, name := range names {
		defining := slices.DeleteFunc(slices.Clone(w.units), func(u *syntax.Unit) bool { return u.Own(name) == nil })
		if n := len(defining); n > 1 {
			repeated[defining[n-1]] = append(repeated[defining[n-1]], name)
		}
	}
	for _, u := range w.units {
		if names := repeated[u]; names != nil {
			w.notes = append(w.notes, fmt.Sprintf("%s: another file also defines %s, but this one counts", u.Name, syntax.Listed(names, 12)))
		}
	}
}

// add reads one file of a submission.
func (w *work) add(b *budget.Budget, s driver.Source) (_ *syntax.Unit, err error) {
	u, err := s.Definitions(b)
	if err != nil && fault.Of(err).Place.File == "" {
		return nil, fault.Labelled(s.Name(), err)
	} else if err != nil {
		return nil, err
	} else if u.Misstated != nil {
		return nil, u.Misstated
	}
	m := &meter{budget: b, name: u.Name}
	defer m.catch(&err)
	for _, block := range u.Blocks {
		r := u.Reduction(block, m)
		w.blocks[r.Name] = chain{&r, u}
	}
	w.units = append(w.units, u)
	return u, nil
}

// against returns the paper's tests with a student's answers.
func (p *Paper) against(w work) []Test {
	s := &scope{file: p.file, answers: map[*syntax.Definition]*syntax.Definition{}, required: map[string]bool{}}
	for _, u := range w.units {
		s.files = append(s.files, u.Name)
	}
	all := syntax.Together(w.units)
	for _, name := range p.asked {
		s.answers[p.Find(name, len(p.Code))] = all.Own(name)
		s.required[name] = len(p.exercises) > 0
	}
	tests := make([]Test, len(p.items))
	for i, it := range p.items {
		t := s.test(it)
		switch {
		case w.err != nil:
			t.unloaded = true
			t.check = func(*budget.Budget, *Result) error { return w.err }
		case it.block != nil && p.marked[it.block.Name]:
			t.check = func(b *budget.Budget, _ *Result) error {
				return s.checkFilledIn(b, chain{it.block, p.Unit}, w.blocks[it.block.Name])
			}
		}
		if len(p.exercises) == 0 {
			t.worth = 1
		}
		tests[i] = t
	}
	for _, e := range p.exercises {
		for i := e.first; i < e.first+e.tests; i++ {
			tests[i].exercise, tests[i].Exercise = e, e.Name
		}
	}
	return tests
}

// isStudents reports whether a position of a term is in a definition of the submission.
func (s *scope) isStudents(parsed *frontend.Source, pos uint32) bool {
	name, _, _ := parsed.Position(pos)
	if !slices.Contains(s.files, name) {
		return false
	}
	// The terms of a student's block are in those files too, but they are read in the teacher's scope.
	return &parsed.TextAround(pos)[0] != &parsed.Reading.Unit.Text[0]
}

// lacks reports whether a free name is one that the submission should have defined.
func (s *scope) lacks(parsed *frontend.Source, free term.Node) bool {
	_, asked := s.required[parsed.Term.Free[free.A]]
	return asked && !s.isStudents(parsed, free.Pos)
}

// unanswered returns the error for a name that the submission lacks.
func unanswered(parsed *frontend.Source, free term.Node) error {
	name := parsed.Term.Free[free.A]
	if slices.ContainsFunc(frontend.Prelude(), func(d frontend.Definition) bool { return d.Name == name }) {
		return parsed.Advise(free.Pos, fmt.Sprintf("unbound name %q", name), fault.NoPrelude)
	}
	return parsed.ErrorAt(free.Pos, "unbound name %.80q; the submission does not define it", name)
}
