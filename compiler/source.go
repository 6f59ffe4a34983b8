// Package compiler is dgoimc as a Go API. A program comes from [Text], [Bytes] or [ReadFile], and then:
//
//   - [Load] makes it a function for Go to call, within limits that suit a stranger's program;
//   - [Eval] runs it in this process, as the dgoimc command would;
//   - [Build] compiles it to an executable or to Go source, and [Run] compiles it and becomes it;
//   - [Equal] compares it with another, and [Convert] writes it in another format.
//
// A fault in a source is a *frontend.Error, which has its place. All calls can be concurrent.
package compiler

import (
	"flag"
	"io"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// A Source is a program that is not yet parsed, and how to read it.
type Source struct {
	NoPrelude    bool // the prelude supplies no names
	FullLaziness bool // share what a function computes without its argument

	// Flags say more of how it is read, as on the command line: --numerals, --letters,
	// --from and --integers. They win over those that the file states.
	Flags []string

	// With is what Definitions returned for another source, to be in scope here.
	With *Scope

	// Confined is for a stranger's source: it may import nothing, and name no Go function.
	Confined bool

	// ExactFirst makes Eval try a few thousand steps of the exact gear before it optimises.
	//
	// Deprecated: It served dgoimc's own commands, and changes no result.
	ExactFirst bool

	text   driver.Source  // with the flags from Register, and no other options
	budget *budget.Budget // from Within, or nil
}

// A Scope is a set of definitions that other sources can use. It does not change, so
// concurrent calls can share it. Its fields and methods are for dgoimc's own commands.
type Scope = syntax.Unit

// Text returns a program in .lam text. Messages call it name, and its imports
// are relative to the directory of that name.
func Text(name, text string) Source { return Source{text: driver.Text(name, text)} }

// Bytes is Text for a program in any format, which its name or else its content tells.
// It keeps data, which must not change.
func Bytes(name string, data []byte) Source { return Source{text: driver.Bytes(name, data)} }

// ReadFile reads a program in any format. The name "-" means standard input.
func ReadFile(name string) (Source, error) { return Source{}.Read(name) }

// Read is ReadFile for a program that has the options of s.
func (s Source) Read(name string) (_ Source, err error) {
	s.text, err = s.text.Read(s.limits(), name)
	return s, err
}

// Name returns what messages call the program.
func (s Source) Name() string { return s.text.Name() }

// Register defines --numerals, --letters, --from and --integers in a set of flags,
// which then say how s is read.
func (s *Source) Register(flags *flag.FlagSet) { s.text.Register(flags) }

// Parse returns the program as a term, as Eval sees it. Free variables are
// constants; if there are any it calls note, unless that is nil.
func (s Source) Parse(note func(string)) (*frontend.Source, error) {
	return s.forDriver().Parse(s.limits(), note)
}

// Definitions checks those of a library or a program, and returns them with those of s.With.
func (s Source) Definitions() (*Scope, error) { return s.forDriver().Definitions(s.limits()) }

// NamesOf returns the definitions that have a given normal form: those of s.With in
// alphabetical order, and then the prelude's. It knows only those with no effect that reach
// a normal form quickly.
//
// Deprecated: It served dgoimc's own commands. Eval names a result if Options.As is "pretty".
func (s Source) NamesOf(form *readback.Form) []string {
	return s.forDriver().NamesOf(s.limits(), form)
}

// Convert writes a closed program in another format. If the input embedded in
// the source cannot be kept as it is, it calls note, unless that is nil.
func Convert(w io.Writer, s Source, to frontend.Format, note func(string)) error {
	return driver.Convert(s.limits(), w, s.forDriver(), to, note)
}

// Within returns s with limits for Read, Parse, Definitions and Convert, which otherwise
// have none but the machine's memory.
//
// Deprecated: It served dgoimc's own commands. Load, Eval and Equal take limits as arguments.
func (s Source) Within(b *budget.Budget) Source {
	s.budget = b
	return s
}

// Like returns s with the options of another source, so that it is read alike.
//
// Deprecated: It served dgoimc's own commands. Set the fields of s.
func (s Source) Like(other Source) Source {
	other.text, other.budget = s.text.Like(other.text), s.budget
	return other
}

// Survey parses every definition and term of a source and of its imports, whether or not it
// is used. The result is no program: it cannot be written or run.
//
// Deprecated: It served dgoimc vet. Definitions checks a library.
func (s Source) Survey() (*frontend.Source, error) { return s.forDriver().Survey(s.limits()) }

func (s Source) limits() *budget.Budget {
	if s.budget == nil {
		return budget.None()
	}
	return s.budget
}

func (s Source) forDriver() driver.Source {
	d := s.text
	d.NoPrelude, d.FullLaziness, d.Confined = s.NoPrelude, s.FullLaziness, s.Confined
	d.Flags, d.With = s.Flags, s.With
	return d
}
