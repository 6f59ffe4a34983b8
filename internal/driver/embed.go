package driver

import (
	"cmp"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/gohost/govalue"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Load parses and optimises a closed program, for Go code to call. It also accepts a library,
// which has definitions but no term to run. The program may import only from imports, which may be nil.
func Load(b *budget.Budget, s Source, imports fs.FS, c govalue.Config) (_ *govalue.Program, err error) {
	defer asError(&err)
	set := syntax.Setting{Budget: b, Confined: true, Imports: imports, Hosted: map[string]bool{}}
	for name := range c.Functions {
		set.Hosted[name] = true
	}
	f, parsed, err := s.openFile(set)
	if err != nil {
		return nil, err
	}
	if parsed != nil {
		f.Main = s.interpretedEntry(b, parsed)
	}
	f.Compile = func(b *budget.Budget, name string) (e govalue.Entry) {
		defer asError(&e.Err)
		parsed, err := f.definition(b, name)
		if err != nil {
			return govalue.Entry{Err: err}
		}
		return s.interpretedEntry(b, parsed)
	}
	return govalue.Load(&f.File, c)
}

// A file is a source that Go code will call, and the means to parse its definitions.
type file struct {
	govalue.File
	scope  Source // reads a term with the definitions in scope
	hosted map[string]bool
}

// openFile parses a program or a library, and compiles nothing. For a library there is no term.
func (s Source) openFile(set syntax.Setting) (*file, *frontend.Source, error) {
	f := &file{hosted: set.Hosted}
	parsed, err := s.parse(false, set)
	if err != nil {
		return f, nil, f.library(s, set, err)
	}
	u := parsed.Reading.Unit
	if u == nil {
		return f, parsed, nil
	}

	f.Declared = u.Hosts
	// A text that is one term was not cut into its definitions. The program runs without
	// them, so an error here is left for Definition to report.
	if u.Form == syntax.Whole {
		set.Want = syntax.Names
		names, err := s.parse(true, set)
		if err != nil {
			f.Unlisted = err
			return f, parsed, nil
		}
		u = names.Reading.Unit
	}
	f.define(s, u)
	return f, parsed, nil
}

// define records the definitions of s, which was parsed as u.
func (f *file) define(s Source, u *syntax.Unit) (names []string) {
	f.scope = Source{NoPrelude: s.NoPrelude || u.NoPrelude, FullLaziness: s.FullLaziness, With: u}
	for _, d := range u.Definitions {
		if u.Find(d.Name, len(u.Code)) == d {
			f.Definitions, names = append(f.Definitions, govalue.Entry{Defined: d.Name}), append(names, d.Name)
		}
	}
	return names
}

// library reads a source that is no program. If it is no library either, the error is notProgram.
func (f *file) library(s Source, set syntax.Setting, notProgram error) error {
	if IsLimit(notProgram) {
		return notProgram
	}
	set.Want = syntax.Names
	parsed, err := s.parse(true, set)
	if err != nil || parsed.Format != frontend.Lam {
		return cmp.Or(set.Budget.Poll(), notProgram)
	}
	u := parsed.Reading.Unit
	names := f.define(s, u)
	if len(u.Terms) > 0 || len(names) == 0 || u.Form == syntax.List && slices.Contains(names, "main") {
		return notProgram
	}
	// Parsing a term that names every definition finds their faults, and the Go functions that they use.
	parsed, err = f.term(set.Budget, strings.Join(names, " "))
	if err != nil {
		return err
	}
	f.Main, f.Declared = govalue.Entry{Name: s.Name(), Uses: reachable(parsed)}, u.Hosts
	return nil
}

// term parses a text with the file's definitions in scope.
func (f *file) term(b *budget.Budget, text string) (*frontend.Source, error) {
	set := syntax.Setting{Budget: b, Confined: true, Hosted: f.hosted}
	return Text(f.scope.With.Name, text).Like(f.scope).parse(false, set)
}

// definition parses one definition as a program.
func (f *file) definition(b *budget.Budget, name string) (*frontend.Source, error) {
	parsed, err := f.term(b, name)
	if err != nil {
		return nil, err
	}
	parsed.Name = name + " in " + f.scope.With.Name
	parsed.Term.Origins[0].Place = parsed.Name // of its arguments
	return parsed, nil
}

// interpretedEntry compiles a term for the interpreter.
func (s Source) interpretedEntry(b *budget.Budget, parsed *frontend.Source) govalue.Entry {
	e := govalue.Entry{Name: parsed.Name, Uses: reachable(parsed), Code: linkBuiltins(parsed)}
	if e.Err = s.float(parsed, b); e.Err != nil {
		return e
	}
	blocks, err := blocksOf(b, parsed.Term)
	if e.Err = cmp.Or(err, b.Poll()); e.Err == nil {
		e.Code.Blocks, e.Code.Origins = *blocks, parsed.Term.Origins
	}
	return e
}

// reachable returns the sorted names of the Go functions in a term, leaving out those that
// only unused definitions mention.
func reachable(parsed *frontend.Source) (names []string) {
	if len(parsed.Functions) == 0 {
		return nil
	}
	t := parsed.Term
	for n := range t.Needed {
		if n.Kind == term.Prim && t.Origins[n.A].Op == ground.Call {
			names = append(names, t.Origins[n.A].Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// A call is a gear.Host with no input, for Equal.
type call struct {
	effect.Handler
	*budget.Budget
}

func (c *call) ReadByte() (byte, error) { return 0, io.EOF }

func asError(err *error) {
	if value := recover(); value != nil {
		*err = fault.Panic(value)
	}
}
