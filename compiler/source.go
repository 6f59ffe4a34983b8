// Package compiler is dgoimc as a Go API. It joins the stages:
//
//	source ─frontend→ initial graph ─fuse→ blocks ─codegen→ Go ─go build→ executable
//
// Build and Run go all the way. Load and Eval stop at the blocks, and run them in
// process: Load as a function for Go to call, and Eval as the dgoimc command would.
//
// A Source comes from Text, Bytes or ReadFile. A fault in it is a *frontend.Error,
// which has its place. All calls can be concurrent.
package compiler

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/dgoim/dgoimc/compiler/internal/deep"
	"github.com/dgoim/dgoimc/compiler/internal/fuse"
	"github.com/dgoim/dgoimc/compiler/internal/laziness"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/launch"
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

	file frontend.File
	text bool // known to be .lam text
}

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

// ReadFile reads a program in any format. The name "-" means standard input.
func ReadFile(name string) (Source, error) {
	file, err := frontend.ReadFile(name)
	return Source{file: file}, err
}

// Like returns s with the exported fields of another source, so that it is read alike.
func (s Source) Like(other Source) Source {
	other.file, other.text = s.file, s.text
	return other
}

// sized lets a run's flag for the size of integers count for the literals too.
func (s Source) sized(opts launch.Options) Source {
	if opts.Integers != "" {
		s.Flags = append(slices.Clip(s.Flags), "--integers="+opts.Integers)
	}
	return s
}

// Name returns what messages call the program.
func (s Source) Name() string { return s.file.Name }

// Parse returns the program as a term, as Eval sees it. Free variables are
// constants; if there are any it calls note, unless that is nil.
func (s Source) Parse(note func(string)) (*frontend.Source, error) {
	return s.open(note, syntax.Setting{})
}

// Definitions checks those of a library or a program, and returns them with those of s.With.
func (s Source) Definitions() (*syntax.Unit, error) {
	parsed, err := s.parse(true, syntax.Setting{Want: syntax.Definitions})
	if err != nil {
		return nil, err
	} else if parsed.Format == frontend.Lam {
		return parsed.Reading.Unit, nil
	}
	var text bytes.Buffer
	if err := parsed.Write(&text, frontend.Lam); err != nil {
		return nil, err
	}
	s.file.Data, s.text, s.Flags = text.Bytes(), true, nil
	return s.Definitions()
}

func (s Source) open(note func(string), set syntax.Setting) (*frontend.Source, error) {
	parsed, err := s.parse(true, set)
	if err != nil {
		return nil, err
	}
	notes := parsed.Notes
	if free := parsed.Term.Free; len(free) > 0 {
		notes = append([]string{"free variables are treated as constants: " + syntax.Listed(free, 10)}, notes...)
	}
	for i := 0; note != nil && i < len(notes); i++ {
		note(notes[i])
	}
	if err := s.float(parsed, set); err != nil {
		return nil, err
	}
	return parsed, nil
}

func (s Source) parse(allowFree bool, set syntax.Setting) (*frontend.Source, error) {
	set.Flags, set.With, set.CheckShown = s.Flags, s.With, func(flags []string) error {
		var o launch.Options
		return cmp.Or(o.Take(flags), o.Check())
	}
	return s.file.Parse(frontend.Options{AllowFree: allowFree, NoPrelude: s.NoPrelude, Text: s.text, Setting: &set})
}

func (s Source) float(parsed *frontend.Source, set syntax.Setting) (err error) {
	if !s.FullLaziness {
		return nil
	}
	const perNode = 600 // bytes, in the deepest terms
	if need, atHand := perNode*int64(len(parsed.Term.Nodes)), headroom.AtHand(); need > atHand {
		return headroom.Exceeded(parsed.Name, atHand)
	} else if set.MaxMemory > 0 && need > max(set.MaxMemory, 1<<20) {
		return fuse.ErrTooLarge
	}
	defer deep.Catch(&err)
	parsed.Term = laziness.Float(set.Context, parsed.Term)
	return nil
}

// Convert writes a closed program in another format. If the input embedded in
// the source cannot be kept as it is, it calls note, unless that is nil.
func Convert(w io.Writer, s Source, to frontend.Format, note func(string)) error {
	parsed, err := s.parse(false, syntax.Setting{})
	if err == nil {
		err = s.float(parsed, syntax.Setting{})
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
	return parsed.Write(w, to)
}
