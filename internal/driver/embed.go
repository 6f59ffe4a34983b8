package driver

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/gohost/govalue"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Access is all that a loaded program can reach. Package compiler's Config describes the fields.
type Access struct {
	Imports   fs.FS
	Functions map[string]any
	Output    io.Writer
}

// A Program is a loaded term or library. It can be called concurrently, and calls share no state.
type Program struct {
	*file
	name     string         // for messages
	blocks   *fused.Program // nil for a library
	origins  []ground.Origin
	uses     []string
	big      bool     // it has integers of any size
	builtins []uint32 // the indices of those that it takes as its first arguments
}

// A file is what a Program has in common with those of its definitions.
type file struct {
	output *sharedWriter
	hosted map[string]govalue.Function

	scope       Source // reads a term with the definitions in scope
	definitions []string
	unlisted    error // why the definitions are not known, or nil
}

// Load parses and optimises a closed program, for Go code to call. It also accepts a library,
// which has definitions but no term to run; call those through Definition.
func Load(b *budget.Budget, s Source, c Access) (_ *Program, err error) {
	defer asError(&err)
	f := &file{output: &sharedWriter{w: cmp.Or(c.Output, io.Discard)}, hosted: map[string]govalue.Function{}}
	for name, function := range c.Functions {
		if f.hosted[name], err = govalue.Adapt(function); err != nil {
			return nil, fmt.Errorf("the function %s: %w", name, err)
		}
	}
	set := f.setting(b)
	set.Imports = c.Imports
	parsed, err := s.parse(false, set)
	if err != nil {
		return f.library(s, set, err)
	}
	u := parsed.Reading.Unit
	p, err := f.compile(s, parsed, set.Budget)
	if err != nil || u == nil {
		return p, err
	}
	// A text that is one term was not cut into its definitions. The program runs without
	// them, so an error here is left for Definition to report.
	if u.Form == syntax.Whole {
		set.Want = syntax.Names
		if parsed, f.unlisted = s.parse(true, set); f.unlisted != nil {
			return p, nil
		}
		u = parsed.Reading.Unit
	}
	f.define(s, u)
	return p, nil
}

// setting returns how the file is parsed, with no imports.
func (f *file) setting(b *budget.Budget) syntax.Setting {
	set := syntax.Setting{Budget: b, Confined: true, Hosted: map[string]bool{}}
	for name := range f.hosted {
		set.Hosted[name] = true
	}
	return set
}

// define records the definitions of s, which was parsed as u.
func (f *file) define(s Source, u *syntax.Unit) {
	f.scope = Source{NoPrelude: s.NoPrelude || u.NoPrelude, FullLaziness: s.FullLaziness, With: u}
	for _, d := range u.Definitions {
		if u.Find(d.Name, len(u.Code)) == d {
			f.definitions = append(f.definitions, d.Name)
		}
	}
}

// library loads a source that is no program. If it is no library either, the error is notProgram.
func (f *file) library(s Source, set syntax.Setting, notProgram error) (*Program, error) {
	if IsLimit(notProgram) {
		return nil, notProgram
	}
	names := set
	names.Want = syntax.Names
	parsed, err := s.parse(true, names)
	if err != nil || parsed.Format != frontend.Lam {
		return nil, cmp.Or(set.Budget.Poll(), notProgram)
	}
	u := parsed.Reading.Unit
	if f.define(s, u); len(u.Terms) > 0 || len(f.definitions) == 0 || u.Form == syntax.List && slices.Contains(f.definitions, "main") {
		return nil, notProgram
	}
	// Parsing a term that names every definition finds their faults, and the Go functions that they use.
	if parsed, err = Text(s.Name(), strings.Join(f.definitions, " ")).Like(f.scope).parse(false, set); err != nil {
		return nil, err
	}
	return &Program{file: f, name: s.Name(), uses: reachable(parsed)}, nil
}

func (f *file) compile(s Source, parsed *frontend.Source, b *budget.Budget) (*Program, error) {
	p := &Program{file: f, name: parsed.Name, uses: reachable(parsed), big: parsed.Reading.Unit != nil && parsed.Reading.Unit.Big}
	for _, use := range parsed.Functions {
		function := f.hosted[use.Name]
		parsed.Link(use, function.Indices(), function.HasResult)
	}
	p.builtins = govalue.Link(parsed.Term)
	err := s.float(parsed, b)
	if err == nil {
		p.blocks, err = blocksOf(b, parsed.Term)
	}
	if err = cmp.Or(err, b.Poll()); err != nil {
		return nil, err
	}
	govalue.ShareBytes(p.blocks)
	p.origins = parsed.Term.Origins
	return p, nil
}

// Definition returns one of the Definitions as a program of its own, with the same Access.
func (p *Program) Definition(b *budget.Budget, name string) (_ *Program, err error) {
	defer asError(&err)
	switch {
	case p.unlisted != nil:
		return nil, p.unlisted
	case len(p.definitions) == 0:
		return nil, fmt.Errorf("%s has no definition of %q, or of any other name", p.name, name)
	case !slices.Contains(p.definitions, name):
		return nil, fmt.Errorf("%s has no definition of %q; it defines %s", p.scope.With.Name, name, syntax.Listed(p.definitions, 12))
	}
	u, set := p.scope.With, p.setting(b)
	parsed, err := Text(u.Name, name).Like(p.scope).parse(false, set)
	if err != nil {
		return nil, err
	}
	parsed.Name = name + " in " + u.Name
	parsed.Term.Origins[0].Place = parsed.Name // of its arguments
	return p.compile(p.scope, parsed, b)
}

// Definitions returns the names that the loaded file defines at its top level, in the order
// of the file. Those of its imports and of the prelude are not among them.
func (p *Program) Definitions() []string { return slices.Clone(p.definitions) }

// Uses returns the sorted names of the Go functions that the program can reach, directly
// or through its definitions. No call of the program calls any other. For a library, they
// are those that any of its Definitions can reach.
func (p *Program) Uses() []string { return slices.Clone(p.uses) }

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

// A sharedWriter makes concurrent calls take turns.
type sharedWriter struct {
	turn sync.Mutex
	w    io.Writer
}

func (s *sharedWriter) Write(text []byte) (int, error) {
	s.turn.Lock()
	defer s.turn.Unlock()
	return s.w.Write(text)
}

var errOutput = gear.Limit(fault.Error{Message: "output limit reached", Advice: fault.RaiseOutput})

func asError(err *error) {
	if value := recover(); value != nil {
		*err = fault.Panic(value)
	}
}
