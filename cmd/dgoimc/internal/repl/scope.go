package repl

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/term"
)

// A definition is kept as text. It goes on meaning what it meant when it was
// made, even if a name that it uses is defined again.
type definition struct {
	name    string
	passage         // "name = value"
	value   passage // part of the same text
	serial  int
	needs   []*definition
}

// A scope holds the latest definition of each name.
type scope struct {
	latest map[string]*definition
	made   int
}

func (s scope) clone() scope {
	latest := map[string]*definition{}
	maps.Copy(latest, s.latest)
	return scope{latest, s.made}
}

func (s *scope) define(d *definition) (err error) {
	if strings.TrimSpace(d.value.text) == "" {
		return fmt.Errorf(`%s:%d:%d: expected a term after "%s ="`, d.origin, d.value.line, d.value.column, d.name)
	}
	if d.needs, err = s.needs(d.value); err != nil {
		return err
	}
	d.needs = slices.DeleteFunc(d.needs, func(need *definition) bool { return need.name == d.name }) // that is recursion
	s.made++
	d.serial, s.latest[d.name] = s.made, d
	return nil
}

// needs checks the syntax of a term, and returns the definitions that it uses. The
// parser tells which those are, once a λ is put around the term for each that it might.
func (s *scope) needs(p passage) ([]*definition, error) {
	parse := func(text string) (*frontend.Source, error) {
		return frontend.Parse(p.origin, []byte(text), frontend.Options{AllowFree: true, NoPrelude: true, Text: true})
	}
	var candidates []*definition
	var binders strings.Builder
	for _, t := range scan(p.text) {
		if d := s.latest[t.text]; d != nil && !slices.Contains(candidates, d) {
			candidates = append(candidates, d)
			binders.WriteString(`\` + d.name + ".")
		}
	}
	parsed, err := parse(binders.String() + p.text)
	if err != nil {
		_, inPlace := parse(p.alone())
		return nil, cmp.Or(p.quoting(inPlace), err)
	}
	used := map[uint32]bool{}
	for _, n := range parsed.Term.Nodes {
		if n.Kind == term.Var {
			used[n.A] = true
		}
	}
	var needs []*definition
	lambda := parsed.Term.Nodes[parsed.Term.Root]
	for _, d := range candidates {
		if used[lambda.A] {
			needs = append(needs, d)
		}
		lambda = parsed.Term.Nodes[lambda.B]
	}
	return needs, nil
}

// A program is a term under a let of just the definitions that it needs, so that
// the others cost no transition, and by value are not evaluated.
type program []passage

// programName is that of a program's text, which is no file.
const programName = "<repl>"

func link(t passage, needs []*definition) program {
	seen := map[*definition]bool{}
	for todo := slices.Clone(needs); len(todo) > 0; todo = todo[1:] {
		if d := todo[0]; !seen[d] {
			seen[d], todo = true, append(todo, d.needs...)
		}
	}
	var p program
	for _, d := range slices.SortedFunc(maps.Keys(seen), func(a, b *definition) int { return cmp.Compare(a.serial, b.serial) }) {
		p = append(p, d.passage)
	}
	return append(p, t)
}

// text returns the program, and the line in it at which each passage starts.
func (p program) text() (text string, starts []int) {
	var b strings.Builder
	line := 1
	write := func(text string) {
		b.WriteString(text + "\n")
		line += 1 + strings.Count(text, "\n")
	}
	definitions, t := p[:len(p)-1], p[len(p)-1]
	for i, d := range definitions {
		if i == 0 {
			write("let")
		}
		starts = append(starts, line)
		if write(d.indented() + ";"); i == len(definitions)-1 {
			write("in")
		}
	}
	starts = append(starts, line)
	write(t.indented())
	return b.String(), starts
}

// parse makes a run's errors name the places where the passages were written.
func (s *Session) parse(p program, note func(string)) (*frontend.Source, error) {
	text, starts := p.text()
	source := compiler.Text(programName, text)
	source.NoPrelude, source.FullLaziness = s.NoPrelude, s.FullLaziness
	relocate := func(message string) string {
		before, place, ok := strings.Cut(message, programName+":")
		number, after, _ := strings.Cut(place, ":")
		line, err := strconv.Atoi(number)
		if !ok || err != nil {
			return message
		}
		next, _ := slices.BinarySearch(starts, line+1)
		i := max(next-1, 0)
		return fmt.Sprintf("%s%s:%d:%s", before, p[i].origin, p[i].line+line-starts[i], after)
	}
	parsed, err := source.Parse(func(text string) { note(relocate(text)) })
	if err != nil {
		return nil, err
	}
	for i := range parsed.Term.Origins {
		parsed.Term.Origins[i].Place = relocate(parsed.Term.Origins[i].Place)
	}
	return parsed, nil
}
