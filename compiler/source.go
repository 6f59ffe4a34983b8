// Package compiler is dgoimc as a Go API. It joins the stages:
//
//	source ─frontend→ initial graph ─fuse→ blocks ─codegen→ Go ─go build→ executable
//
// Build and Run go all the way. Eval stops at the graph, and runs it in process.
//
// A Source comes from Text or ReadFile. A fault in it is a *frontend.Error, which
// has its place. The package has no global state, so calls can be concurrent.
package compiler

import (
	"fmt"
	"io"
	"strings"

	"github.com/dgoim/dgoimc/compiler/internal/laziness"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/headroom"
)

// A Source is a program that is not yet parsed, and how to read it.
type Source struct {
	NoPrelude    bool // the prelude supplies no names
	FullLaziness bool // share what a function computes without its argument

	file frontend.File
	text bool // known to be .lam text
}

// Text returns a program in .lam text. Messages call it name, and its imports
// are relative to the directory of that name.
func Text(name, text string) Source {
	return Source{file: frontend.File{Name: name, Data: []byte(text)}, text: true}
}

// ReadFile reads a program in any format. The name "-" means standard input.
func ReadFile(name string) (Source, error) {
	file, err := frontend.ReadFile(name)
	return Source{file: file}, err
}

// Name returns what messages call the program.
func (s Source) Name() string { return s.file.Name }

// Parse returns the program as a term, as Eval sees it. Free variables are
// constants; if there are any it calls note, unless that is nil.
func (s Source) Parse(note func(string)) (*frontend.Source, error) {
	parsed, err := s.parse(true)
	if err != nil {
		return nil, err
	}
	if free := parsed.Term.Free; len(free) > 0 && note != nil {
		const most = 10
		list := strings.Join(free[:min(len(free), most)], ", ")
		if len(free) > most {
			list += fmt.Sprintf(" and %d more", len(free)-most)
		}
		note("free variables are treated as constants: " + list)
		for _, text := range parsed.Notes {
			note(text)
		}
	}
	if err := s.float(parsed); err != nil {
		return nil, err
	}
	return parsed, nil
}

func (s Source) parse(allowFree bool) (*frontend.Source, error) {
	return s.file.Parse(frontend.Options{AllowFree: allowFree, NoPrelude: s.NoPrelude, Text: s.text})
}

func (s Source) float(parsed *frontend.Source) error {
	if !s.FullLaziness {
		return nil
	}
	const perNode = 600 // bytes, in the deepest terms
	if atHand := headroom.AtHand(); perNode*int64(len(parsed.Term.Nodes)) > atHand {
		return headroom.Exceeded(parsed.Name, atHand)
	}
	parsed.Term = laziness.Float(parsed.Term)
	return nil
}

// Convert writes a closed program in another format. If the input embedded in
// the source cannot be kept as it is, it calls note, unless that is nil.
func Convert(w io.Writer, s Source, to frontend.Format, note func(string)) error {
	parsed, err := s.parse(false)
	if err == nil {
		err = s.float(parsed)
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
