// Package driver takes a source through the stages:
//
//	source ─frontend→ initial graph ─fuse→ blocks ─codegen→ Go ─go build→ executable
//
// Build and Run go all the way. Eval, Equal and Load stop at the blocks, and run them in
// this process. Each function takes the caller's budget, and hands it to every stage.
//
// The tools and the command call this package. Package compiler offers it to other programs.
package driver

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"io"
	"io/fs"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/optimise/laziness"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// A Source is a program that is not yet parsed, and how to read it.
type Source struct {
	NoPrelude    bool // the prelude supplies no names
	FullLaziness bool // share what a function computes without its argument

	// Flags say more of how it is read, as on the command line: --numerals, --letters,
	// --from and --integers. They win over those that the file states.
	Flags []string

	// With is what Definitions returned for another source, to be in scope here.
	With *syntax.Unit

	// Confined is for a stranger's source: it may import nothing, and name no Go function.
	Confined bool

	// Files, if not nil, stands in for the machine's files when the source imports one.
	Files fs.FS

	// Tolerant makes Definitions and Survey go on after a mistake. The unit's Faults list the mistakes.
	// Survey then reads the terms of the tests too.
	Tolerant bool

	// Fragment is set for one term of a test in the unit With.
	Fragment *syntax.Fragment

	// Words are those of the advice in its notes. If they are nil, it is the command's.
	Words fault.Words

	flags syntax.Flags // from Register. Flags win over them
	file  frontend.File
	text  bool        // known to be .lam text
	start fault.Place // from At
}

// Register defines --numerals, --letters, --from and --integers in a set of flags,
// which then say how s is read.
func (s *Source) Register(flags *flag.FlagSet) { s.flags.Register(flags) }

// RegisterRules is Register for the rules of tests: --eta, --pure and --no-recursion.
func (s *Source) RegisterRules(flags *flag.FlagSet) { s.flags.Rules.Register(flags) }

// Text returns a program in .lam text. Messages call it name, and its imports
// are relative to the directory of that name.
func Text(name, text string) Source {
	return Source{file: frontend.File{Name: name, Data: []byte(text)}, text: true}
}

// Bytes is Text for a program in any format, which its name or else its content tells.
// It keeps data, which must not change.
func Bytes(name string, data []byte) Source {
	return Source{file: frontend.File{Name: name, Data: data}}
}

// Read reads a program in any format, with the options of s. The name "-" means standard
// input. It stops early if the file is too large for the budget.
func (s Source) Read(b *budget.Budget, name string) (_ Source, err error) {
	s.text = false
	s.file, err = frontend.ReadFileWithin(b, name)
	return s, err
}

// Like returns s with the options of another source, so that it is read alike.
func (s Source) Like(other Source) Source {
	other.file, other.text, other.start = s.file, s.text, s.start
	return other
}

// At returns s as a text that starts on a line of a larger file, so that messages give places in that.
func (s Source) At(file string, line int) Source {
	s.start = fault.Place{File: file, Line: line}
	return s
}

// Name returns what messages call the program.
func (s Source) Name() string { return s.file.Name }

// Parse returns the program as a term, as Eval sees it. Free variables are
// constants; if there are any it calls note, unless that is nil.
func (s Source) Parse(b *budget.Budget, note func(string)) (*frontend.Source, error) {
	return s.open(note, syntax.Setting{Budget: b})
}

// Definitions checks those of a library or a program, and returns them with those of s.With.
func (s Source) Definitions(b *budget.Budget) (*syntax.Unit, error) {
	parsed, err := s.parse(true, syntax.Setting{Budget: b, Want: syntax.Definitions})
	if err != nil {
		return nil, err
	} else if parsed.Format == frontend.Lam {
		return parsed.Reading.Unit, nil
	}
	var text bytes.Buffer
	if err := parsed.Write(&text, frontend.Lam); err != nil {
		return nil, err
	}
	s.file.Data, s.text, s.Flags, s.flags = text.Bytes(), true, nil, syntax.Flags{}
	return s.Definitions(b)
}

// Survey parses every definition and term of a source and of its imports, whether or not it
// is used. The result lists the parts in its Reading, and is no program: it cannot be written or run.
func (s Source) Survey(b *budget.Budget) (*frontend.Source, error) {
	return s.parse(true, syntax.Setting{Budget: b, Want: syntax.Everything})
}

// Outline finds the definitions, imports and tests of a text, and parses none of them.
// It is for an editor, so it fails only at a limit.
func (s Source) Outline(b *budget.Budget) (*syntax.Outline, error) {
	s.text = true
	parsed, err := s.parse(true, syntax.Setting{Budget: b, Want: syntax.ForEditor})
	if err != nil {
		return nil, err
	}
	return parsed.Reading.Outline, nil
}

func (s Source) open(note func(string), set syntax.Setting) (*frontend.Source, error) {
	parsed, err := s.parse(true, set)
	if err != nil {
		return nil, err
	}
	if free := parsed.Term.Free; note != nil && len(free) > 0 {
		note("free variables are treated as constants: " + syntax.Listed(free, 10))
	}
	for i := 0; note != nil && i < len(parsed.Warnings); i++ {
		note(parsed.Warnings[i].Text(s.Words))
	}
	if err := s.float(parsed, set.Budget); err != nil {
		return nil, err
	}
	return parsed, nil
}

// parse reads the source. The caller may set Integers in set.Flags.Run, since a
// run's flag for the size of integers counts for the literals too.
func (s Source) parse(allowFree bool, set syntax.Setting) (*frontend.Source, error) {
	integers := set.Flags.Run.Integers
	set.Flags, set.With, set.Confined = s.flags, s.With, set.Confined || s.Confined
	set.Tolerant, set.Fragment = s.Tolerant, s.Fragment
	set.PartOf, set.Above = s.start.File, max(s.start.Line-1, 0)
	if s.Files != nil {
		set.Imports = s.Files
	}
	if err := set.Flags.Take(s.Flags); err != nil {
		return nil, err
	}
	set.Flags.Run.Integers = cmp.Or(integers, set.Flags.Run.Integers)
	return s.file.Parse(frontend.Options{AllowFree: allowFree, NoPrelude: s.NoPrelude, Text: s.text, Setting: &set})
}

// float applies full laziness, if the source asks for it.
func (s Source) float(parsed *frontend.Source, b *budget.Budget) (err error) {
	if !s.FullLaziness {
		return nil
	}
	if err := headroom.Reserve(b, parsed.Name, headroom.PerFloatedNode*int64(len(parsed.Term.Nodes))); err != nil {
		return err
	}
	defer deep.Catch(&err)
	parsed.Term = laziness.Float(b, parsed.Term)
	return nil
}

// Convert writes a closed program in another format. If the input embedded in
// the source cannot be kept as it is, it calls note, unless that is nil.
func Convert(b *budget.Budget, w io.Writer, s Source, to frontend.Format, note func(string)) error {
	parsed, err := s.parse(false, syntax.Setting{Budget: b})
	if err == nil {
		err = s.float(parsed, b)
	}
	if err != nil {
		return err
	}
	switch {
	case note == nil || parsed.KeepsInput(to):
	case to == frontend.Lam:
		note(fmt.Sprintf("dropped the input embedded in %s (%d B): .lam text has no place for it", s.file.Name, len(parsed.Input)))
	default:
		note(fmt.Sprintf("the input embedded in %s will lose its white space: after ASCII digits it counts as layout", s.file.Name))
	}
	return parsed.Write(b.Writer(w), to)
}
