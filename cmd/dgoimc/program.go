package main

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/output"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// A program is what a command is given as FILE or -e TERM. A command calls
// addFlags when it is made, check in its Args, and parse in its RunE; and before
// it writes a file, checkOutput.
type program struct {
	file, text string
	inline     bool // it is text
	with       []string
	reading    driver.Source // with no text: only its fields count
}

// addFlags adds -e, and the flags that say how a source is read.
func (p *program) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&p.text, "term", "e", "", "take `TERM`, which is .lam text, in place of a file")
	p.addLanguageFlags(cmd)
}

func (p *program) addLanguageFlags(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	cmd.Flags().StringArrayVar(&p.with, "with", nil, "bring the definitions of `FILE` into scope; may be repeated")
	var dialect flag.FlagSet
	p.reading.Register(&dialect)
	for _, name := range []string{"numerals", "letters", "from", "integers"} {
		if f := dialect.Lookup(name); name == "letters" { // AddGoFlag would show it as taking a value
			cmd.Flags().BoolFunc(name, f.Usage, f.Value.Set)
		} else {
			cmd.Flags().AddGoFlag(f)
		}
	}
	cmd.Flags().BoolVar(&p.reading.NoPrelude, "no-prelude", false, "take no unbound name from the prelude")
	cmd.Flags().BoolVar(&p.reading.FullLaziness, "full-laziness", false, "share what a function computes without its argument")
}

// check accepts one FILE or else -e TERM, and nothing more.
func (p *program) check(cmd *cobra.Command, args []string) error {
	rest, err := p.checkWithArguments(cmd, args)
	switch {
	case err != nil || len(rest) == 0:
		return err
	case p.inline:
		return errFileOrTerm
	}
	return oneFile(args)
}

var errFileOrTerm = errors.New("give either a FILE or -e TERM")

// checkWithArguments is check for a program that is applied to what follows it.
func (p *program) checkWithArguments(cmd *cobra.Command, args []string) (arguments []string, err error) {
	p.inline = cmd.Flags().Changed("term")
	switch {
	case p.inline && len(args) > 0 && cmd.ArgsLenAtDash() != 0 && frontend.HasSourceExtension(args[0]):
		return nil, errFileOrTerm
	case p.inline:
		return args, nil
	case len(args) > 0:
		p.file = args[0]
		return args[1:], nil
	case cmd.Flags().Lookup("term") != nil:
		return nil, errFileOrTerm
	}
	return nil, oneFile(args)
}

// checkWithPlainArguments is for a command that reads no flags after "--". It
// refuses one there, unless a second "--" says that it is text.
func (p *program) checkWithPlainArguments(cmd *cobra.Command, args []string) ([]string, error) {
	words, err := p.checkWithArguments(cmd, args)
	var after launch.Options
	if after.Take(words) != nil || len(after.Args()) > 0 {
		first := 0
		for first < len(after.Arguments) && words[first] == after.Arguments[first] {
			first++
		}
		return nil, fmt.Errorf(`%s looks like a flag: put it before "--", or if it is an argument after a second "--"`, words[first])
	}
	return after.Arguments, err
}

// read reads the program and its libraries.
func (p *program) read(b *budget.Budget) (s driver.Source, err error) {
	if p.inline {
		s = driver.Text("<term>", p.text)
	} else {
		s, err = p.reading.Read(b, p.file)
	}
	if err == nil {
		err = p.readLibraries(b)
	}
	return s.Like(p.reading), err
}

// readLibraries brings the files of --with into the scope of p.reading.
func (p *program) readLibraries(b *budget.Budget) error {
	for _, name := range p.with {
		library, err := p.reading.Read(b, name)
		if err != nil {
			return err
		}
		if p.reading.With, err = library.Definitions(b); err != nil {
			return err
		}
	}
	return nil
}

// parse allows free variables, and tells say of them: note, or noteAsJSON.
func (p *program) parse(b *budget.Budget, say func(string)) (*frontend.Source, error) {
	s, err := p.read(b)
	if err != nil {
		return nil, err
	}
	return s.Parse(b, say)
}

// takeStated gives a run the size of integers and the kind of arguments that its source was read with.
func takeStated(opts *launch.Options, s *frontend.Source) {
	if u := s.Reading.Unit; u != nil {
		stated := u.Defaults()
		*opts = opts.Over(launch.Options{Text: stated.Text, Integers: stated.Integers})
	}
}

func checkOutput(name, flag string, s *frontend.Source) error {
	var inputs []fs.FileInfo
	for _, f := range s.Files {
		inputs = append(inputs, f.Info)
	}
	return output.Check(name, flag, inputs)
}
