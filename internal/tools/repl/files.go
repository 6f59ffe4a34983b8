package repl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/internal/output"
	"github.com/dgoim/dgoimc/internal/syntax"
)

func fileName(command, argument string) (string, error) {
	if unquoted, err := strconv.Unquote(argument); err == nil {
		argument = unquoted
	}
	switch argument {
	case "":
		return "", errors.New(command + " needs the name of a file")
	case "-":
		return "", errors.New(command + " cannot take standard input: the session itself is read from it")
	}
	return argument, nil
}

// load takes the definitions of a library or a program. A program's own term is defined too.
func (s *Session) load(_ context.Context, argument string) error {
	name, err := fileName(":load", argument)
	if err != nil {
		return err
	}
	source, err := s.Reading.Read(s.budget, name)
	if err != nil {
		return err
	}
	u, err := source.Definitions(s.budget)
	if err != nil {
		return err
	}
	var names []string
	listed := map[string]bool{}
	for _, library := range append(slices.Clip(u.Imported), u) {
		for _, d := range library.Definitions {
			if !listed[d.Name] || library == u {
				names, listed[d.Name] = append(names, d.Name), true
			}
		}
	}
	report := cmp.Or(syntax.Listed(names, 12), "no definitions")
	if len(u.Terms) > 0 {
		report += "; the program itself is " + u.NameLastTerm()
	}
	for _, w := range u.Warnings {
		s.note(w.Text(nil))
	}
	s.Reading.With = u
	fmt.Fprintln(s.Out, "-- loaded", report)
	return nil
}

func (s *Session) loaded() (files []fs.FileInfo) {
	for u := range s.Reading.With.Outward {
		files = append(files, u.Info)
	}
	return files
}

// save writes all the definitions, in order. They stand in a let, where each means just
// what it means here, unless some need those below them.
func (s *Session) save(_ context.Context, argument string) error {
	name, err := fileName(":save", argument)
	if err != nil {
		return err
	} else if _, err := os.Lstat(name); err == nil && !slices.Contains(s.saved, name) {
		return fmt.Errorf("%s exists, and is left as it is; choose another name", name)
	}
	var all []*syntax.Definition
	seen := map[*syntax.Definition]bool{}
	for u := range s.Reading.With.Outward {
		for _, d := range slices.Backward(u.Definitions) {
			if !seen[d] {
				all, seen[d] = append(all, d), true
			}
		}
	}
	if slices.Reverse(all); len(all) == 0 {
		return errors.New("there are no definitions to save")
	}
	var text strings.Builder
	if flags := all[0].Unit.Dialect.String(); slices.ContainsFunc(all, func(d *syntax.Definition) bool { return d.Unit.Dialect.String() != flags }) {
		return errors.New("the definitions were read with different flags, so one file cannot hold them")
	} else if flags != "" {
		text.WriteString("-- dgoimc:" + flags + "\n")
	}
	if !slices.ContainsFunc(all, (*syntax.Definition).LooksAhead) {
		text.WriteString("let\n")
	}
	for _, d := range all {
		text.WriteString(d.Source() + ";\n")
	}
	if err := output.Save(name, []byte(text.String()), 0o666); err != nil {
		return err
	}
	s.saved = append(s.saved, name)
	fmt.Fprintf(s.Out, "-- saved %d definitions in %s\n", len(all), name)
	return nil
}
