package suite

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// A Paper is a teacher's file of tests. It is cut into tokens and resolved by itself, so
// nothing in a submission can change what it says.
type Paper struct {
	Notes []string // for the teacher

	*file
	given     *syntax.Unit // the scope that submissions see too, or nil
	asked     []string     // the names that a submission supplies
	exercises []*Exercise
	marked    map[string]bool // the blocks whose steps a submission supplies
}

// An Exercise is the tests from one "grade:" comment up to the next, which share its points.
type Exercise struct {
	Name   string
	Points float64

	names        []string
	start        int // the offset of its comment
	first, tests int // its items
}

// LoadPaper reads a teacher's file, which does not get the prelude.
func LoadPaper(b *budget.Budget, s driver.Source) (*Paper, error) {
	s.NoPrelude = true
	f, err := load(b, s)
	if err != nil {
		return nil, err
	}
	p := &Paper{file: f, given: s.With, marked: map[string]bool{}}
	if err := p.findExercises(); err != nil {
		return nil, err
	}
	if err := p.ask(b); err != nil {
		return nil, err
	}
	// A name such as is-zero is one token only if it is known, so the text is cut again.
	s.With = syntax.Asking(p.asked, p.given)
	if p.file, err = load(b, s); err != nil {
		return nil, err
	}
	if len(p.items) != len(f.items) {
		return nil, fmt.Errorf("%s: a name that it asks for hides the start of a comment with a test", p.Name)
	}
	return p, nil
}

// Empty reports whether the paper has no test.
func (p *Paper) Empty() bool { return len(p.items) == 0 }

// gradeName matches a name in a "grade:" comment.
const gradeName = `[\pL\pN_'][\pL\pM\pN_'?#-]*`

// gradeForm is compiled only when it is needed, since that would slow the start of every command.
var gradeForm = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*(` + gradeName + `(?:\s*,\s*` + gradeName + `)*)\s+\((\d{1,9}(?:\.\d+)?) points?\)$`)
})

func (p *Paper) findExercises() error {
	for _, g := range p.grades {
		match := gradeForm().FindStringSubmatch(g.Text)
		if match == nil {
			p.note(g.Start, `this comment starts no exercise; the form is "grade: name, name (3 points)"`)
			continue
		}
		e := &Exercise{start: g.Start}
		for name := range strings.SplitSeq(norm.NFC.String(match[1]), ",") {
			e.names = append(e.names, strings.TrimSpace(name))
		}
		e.Name = strings.Join(e.names, ", ")
		e.Points, _ = strconv.ParseFloat(match[2], 64) // which the pattern has checked
		e.first, _ = slices.BinarySearchFunc(p.items, g.Start, func(it item, start int) int { return it.start - start })
		p.exercises = append(p.exercises, e)
	}
	end := len(p.items)
	for _, e := range slices.Backward(p.exercises) {
		e.tests, end = end-e.first, e.first
		if e.tests == 0 {
			return errorAt(p.Unit, e.start, "this exercise has no test; its tests follow the comment")
		}
	}
	if len(p.exercises) > 0 && end > 0 {
		p.note(p.items[0].start, "the tests before the first exercise give no points")
	}
	return nil
}

func (p *Paper) note(offset int, text string) {
	at := fault.Place{File: p.Name, Line: lineOf(p.Unit, offset)}
	p.Notes = append(p.Notes, fault.At(fault.Warning, at, "%s", text).Text(nil))
}

// ask finds the names that a submission supplies, and the blocks that it fills in.
func (p *Paper) ask(b *budget.Budget) error {
	var undefined survey
	if len(p.exercises) == 0 || len(p.Blocks) > 0 {
		if err := undefined.take(b, p.file); err != nil {
			return err
		}
	}
	if len(p.exercises) == 0 {
		var expected []string
		p.asked, expected = undefined.asked()
		if len(expected) > 0 {
			p.Notes = append(p.Notes, fmt.Sprintf("%s: an expected side takes %s from the submission, so a student can choose "+
				`what is expected; define it here, or name the answers in "grade:" comments`, p.Name, syntax.Listed(expected, 50)))
		}
	}
	for _, e := range p.exercises {
		blocks := map[string]bool{}
		for _, it := range p.items[e.first:][:e.tests] {
			if it.block != nil {
				blocks[it.block.Name] = true
			}
		}
		for _, name := range e.names {
			if blocks[name] && !p.Defines(name) && undefined.uses[name] == nil {
				p.marked[name] = true
			} else {
				p.asked = append(p.asked, name)
			}
		}
	}
	return nil
}
