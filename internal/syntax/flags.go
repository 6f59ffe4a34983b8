package syntax

import (
	"errors"
	"flag"
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/runtime/launch"
)

// Flags are changes to a Dialect, from a command line or from a comment at the top of a file.
type Flags struct {
	church, letters, deBruijn, noPrelude choice

	hosts []string

	Rules Rules
	Run   launch.Options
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
	f.Register(set)
	set.Func("host", "", f.addHosts)
	set.BoolFunc("no-prelude", "", f.noPrelude.between("false", "true"))
	f.Rules.Register(set)
	f.registerRun(set, "text", "io", "as", "whnf", "shared")
	for len(words) > 0 && !slices.Equal(words, []string{"--"}) {
		if len(words[0]) < 2 || words[0][0] != '-' {
			return cannotState(words[0])
		}
		var err error
		words, err = launch.SetFlag(set, words)
		if name, ok := err.(launch.UnknownFlag); ok {
			return cannotState("--" + string(name))
		} else if err == flag.ErrHelp {
			return cannotState("--help")
		} else if err != nil {
			return errors.New(err.Error()) // the fault is in the source, so it is no usage error
		}
	}
	return f.Run.Check()
}

// addHosts takes the value of --host.
func (f *Flags) addHosts(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		if !token.IsIdentifier(strings.TrimRight(name, "'")) && !token.IsKeyword(name) {
			return errors.New("want names with commas and no spaces between them, such as tax,price")
		}
		f.hosts = append(f.hosts, name)
	}
	return nil
}

func cannotState(word string) error {
	return fmt.Errorf("a file cannot state %s, but only how it is read, shown and tested: "+
		"--numerals, --letters, --from, --no-prelude, --host, --integers, --text, --io, --as, --whnf, --shared, "+
		"--eta, --pure and --no-recursion", word)
}

// Rules are those of a file's tests. They mean nothing to a run.
type Rules struct{ Eta, Pure, NoRecursion bool }

// Register defines a flag for each rule.
func (r *Rules) Register(set *flag.FlagSet) {
	set.BoolVar(&r.Eta, "eta", r.Eta, `compare up to η, so that \x.f x equals f`)
	set.BoolVar(&r.Pure, "pure", r.Pure, "refuse a submission's integers, operators and strings")
	set.BoolVar(&r.NoRecursion, "no-recursion", r.NoRecursion, "refuse a submission's definition that refers to itself")
}

// And returns the rules that either has.
func (r Rules) And(other Rules) Rules {
	return Rules{r.Eta || other.Eta, r.Pure || other.Pure, r.NoRecursion || other.NoRecursion}
}
