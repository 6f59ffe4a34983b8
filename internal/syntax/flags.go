package syntax

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"

	"github.com/dgoim/dgoimc/runtime/launch"
)

// Flags are changes to a Dialect, from a command line or from a comment at the top of a file.
type Flags struct {
	church, letters, deBruijn, noPrelude choice

	Run launch.Options
}

// A choice is a boolean that may be left open.
type choice struct{ made, value bool }

func (c choice) apply(field *bool) {
	if c.made {
		*field = c.value
	}
}

// between returns a function that sets the choice by one of two words.
func (c *choice) between(off, on string) func(string) error {
	return func(word string) error {
		if word != off && word != on {
			return fmt.Errorf("want %s or %s", off, on)
		}
		*c = choice{true, word == on}
		return nil
	}
}

// Register defines the flags that say how a text is read.
func (f *Flags) Register(set *flag.FlagSet) {
	set.Func("numerals", "read digits as `KIND`: integer, or church for Church numerals", f.church.between("integer", "church"))
	set.BoolFunc("letters", "make each letter a name, as in λxy.xy", f.letters.between("false", "true"))
	set.Func("from", "read variables in `STYLE`: names, or debruijn for indices as in λλ2", f.deBruijn.between("names", "debruijn"))
	f.registerRun(set, "integers")
}

func (f *Flags) registerRun(set *flag.FlagSet, names ...string) {
	var all flag.FlagSet
	f.Run.Register(&all)
	for _, name := range names {
		set.Var(all.Lookup(name).Value, name, all.Lookup(name).Usage)
	}
}

// Take adds the flags that a file may state. Later ones win.
func (f *Flags) Take(words []string) error {
	if len(words) == 0 {
		return nil
	}
	set := flag.NewFlagSet("", flag.ContinueOnError)
	set.SetOutput(io.Discard)
	f.Register(set)
	set.BoolFunc("no-prelude", "", f.noPrelude.between("false", "true"))
	f.registerRun(set, "text", "io", "as", "whnf", "shared")
	unknown := ""
	if err := set.Parse(words); err == flag.ErrHelp {
		unknown = "--help"
	} else if err == nil && set.NArg() > 0 {
		unknown = set.Arg(0)
	} else if err == nil {
		return f.Run.Check()
	} else if name, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: "); ok {
		unknown = "-" + name
	} else { // the flag package spells flags with one dash
		return errors.New(strings.NewReplacer("for flag -", "for --", "for -", "for --", ": -", ": --").Replace(err.Error()))
	}
	return fmt.Errorf("a file cannot state %s, but only how it is read and shown: "+
		"--numerals, --letters, --from, --no-prelude, --integers, --text, --io, --as, --whnf and --shared", unknown)
}
