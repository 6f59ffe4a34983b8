package launch

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/readback"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// A setting is one flag, and the field of Options that it sets.
type setting struct {
	name, usage string
	choices     []string // that a shell can offer
	boolean     bool
	bit         uint32 // in Options.given

	zero  func(*Options) bool
	get   func(*Options) string
	value func(*Options) any
	set   func(*Options, string) error
	check func(*Options) error
	copy  func(to, from *Options)
}

func (s *setting) isSet(o *Options) bool { return !s.zero(o) || o.given&s.bit != 0 }

var maxOutputFlag = size("max-output", func(o *Options) *int64 { return &o.MaxOutput }, "stop after printing `SIZE`, such as 1MiB; 0 for no limit")

// runFlags are those of every run, in the order of --help.
var runFlags = numbered(
	oneOf("io", func(o *Options) *string { return &o.IO }, []string{"term", "bits", "bytes"},
		"`MODE`: term prints the normal form; bits and bytes stream standard input through the program"),
	word("as", func(o *Options) *string { return &o.As }, checkKind,
		[]string{asPretty, asNone, "nat", "int", "bool", "text", "list:nat", "list:int", "list:bool", "list:text"},
		"show the result as `KIND`: pretty, none, nat, int, bool, text or list:KIND"),
	boolean("whnf", func(o *Options) *bool { return &o.WHNF }, "stop at weak head normal form, and print it with its sharing"),
	boolean("shared", func(o *Options) *bool { return &o.Shared }, "print the normal form with its repeated parts as let; with --stats, also its full size"),
	boolean("exact", func(o *Options) *bool { return &o.Exact }, "use the exact gear: the paper's machine, transition for transition"),
	word("strategy", func(o *Options) *string { return &o.Strategy }, checkStrategy, strategyNames(),
		"evaluate by this `STRATEGY`: need, value, value-rl, or in the exact gear name, hybrid or mixed"),
	number("max-nodes", func(o *Options) *int64 { return &o.MaxNodes }, parseInt, formatInt, 1, "a whole number from 1, such as 10000",
		"let hybrid or mixed rewrite while the live graph fits in `N` nodes; for hybrid, by default "+formatInt(strategy.DefaultMaxNodes)),
	number("max-copy", func(o *Options) *int64 { return &o.MaxCopy }, parseInt, formatInt, 1, "a whole number from 1, such as 100",
		"let mixed copy no box of more than `N` nodes, and pass it instead"),
	names("pass", func(o *Options) *[]string { return &o.Pass }, "let mixed pass every λ in the definition `NAME`; may be repeated"),
	boolean("stats", func(o *Options) *bool { return &o.Stats }, "print the exact gear's counts and peak sizes on standard error"),
	boolean("trace", func(o *Options) *bool { return &o.Trace }, "print each transition of the exact gear on standard error"),
	boolean("json", func(o *Options) *bool { return &o.JSON }, "print --trace and --stats as JSON Lines; alone, it implies --stats"),
	oneOf("integers", func(o *Options) *string { return &o.Integers }, []string{"64", "big"},
		"give integers a `SIZE`: 64 bits, past which is an error, or big for any"),
	boolean("text", func(o *Options) *bool { return &o.Text }, "pass arguments as text, even if they are digits"),
	typed("seed", func(o *Options) **int64 { return &o.Seed }, parseSeed, func(n *int64) string { return formatInt(*n) },
		func(*int64) bool { return true }, "an integer, such as 7", "make the same choices in every run that has this `N`"),
	number("max-steps", func(o *Options) *uint64 { return &o.MaxSteps }, parseUint, formatUint, 0, "a whole number, such as 1000000",
		"stop after `N` transitions of the exact gear; 0 for no limit"),
	size("max-memory", func(o *Options) *int64 { return &o.MaxMemory },
		"stop at `SIZE` of memory, such as 512MiB; by default three quarters of the machine's"),
	maxOutputFlag,
	number("timeout", func(o *Options) *time.Duration { return &o.Timeout }, time.ParseDuration, time.Duration.String, 0,
		"a time with its unit, such as 10s or 500ms", "stop after `TIME`, such as 10s; 0 for no limit"),
)

// executableFlags adds those that only an executable has.
var executableFlags = append(slices.Clip(runFlags),
	oneOf("completion", func(o *Options) *string { return &o.shell }, []string{"bash", "zsh", "fish"},
		"print a script that makes `SHELL` complete these flags: bash, zsh or fish"),
	boolean("version", func(o *Options) *bool { return &o.version }, "print which dgoimc compiled this program"),
	boolean("help", func(o *Options) *bool { return &o.help }, "print this text"),
)

func numbered(all ...*setting) []*setting {
	for i, s := range all {
		s.bit = 1 << i
	}
	return all
}

// Register defines the run flags in a set.
func (o *Options) Register(flags *flag.FlagSet) { o.register(flags, runFlags) }

func (o *Options) register(flags *flag.FlagSet, all []*setting) {
	for _, s := range all {
		flags.Var(value{s, o}, s.name, s.usage)
	}
}

// Args returns the flags that give these options, for an executable's command line or its Program.Defaults.
func (o *Options) Args() []string {
	var args []string
	for _, s := range runFlags {
		switch {
		case !s.zero(o) && s.boolean:
			args = append(args, "--"+s.name)
		case !s.zero(o):
			args = append(args, "--"+s.name+"="+s.get(o))
		case s.isSet(o) && s.set(new(Options), "0") == nil:
			args = append(args, "--"+s.name+"=0")
		}
	}
	return args
}

// Take adds what an executable would make of a command line: flags and arguments.
func (o *Options) Take(args []string) error { return o.parse(args, runFlags) }

// parse sets options from a command line. It returns flag.ErrHelp or a usage error.
func (o *Options) parse(args []string, all []*setting) error {
	if len(args) == 0 {
		return nil
	}
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	o.register(flags, all)
	for len(args) > 0 {
		switch arg := args[0]; {
		case arg == "--":
			o.Arguments = append(o.Arguments, args[1:]...)
			return nil
		case len(arg) < 2 || arg[0] != '-' || ground.IsNumeral(arg): // a negative number is not a flag
			o.Arguments, args = append(o.Arguments, arg), args[1:]
		default:
			var err error
			if args, err = SetFlag(flags, args); err != nil {
				return err
			}
		}
	}
	return nil
}

// An UnknownFlag is the name of a flag that is not defined, without its dashes.
type UnknownFlag string

func (f UnknownFlag) Error() string { return "unknown flag --" + string(f) }

// Fault makes it a usage error, for fault.Of.
func (f UnknownFlag) Fault() fault.Error { return fault.Error{Kind: fault.Usage, Message: f.Error()} }

// SetFlag sets the flag that args start with, and returns the rest. It returns flag.ErrHelp
// or a usage error. It takes what FlagSet.Parse takes, but the messages of that spell flags with
// one dash, where the manual has two.
func SetFlag(flags *flag.FlagSet, args []string) (rest []string, err error) {
	name, text, given := strings.Cut(strings.TrimPrefix(args[0][1:], "-"), "=")
	f := flags.Lookup(name)
	switch {
	case name == "" || name[0] == '-':
		return nil, usageError("bad flag syntax: " + args[0])
	case f == nil && (name == "h" || name == "help"):
		return nil, flag.ErrHelp
	case f == nil:
		return nil, UnknownFlag(name)
	}
	what, rest := "value", args[1:]
	b, ok := f.Value.(interface{ IsBoolFlag() bool })
	switch {
	case ok && b.IsBoolFlag():
		what = "boolean value"
		if !given {
			text = "true"
		}
	case !given && len(rest) == 0:
		return nil, usageError("flag needs an argument: --" + name)
	case !given:
		text, rest = rest[0], rest[1:]
	}
	if err := flags.Set(name, text); err != nil {
		return nil, usageError(fmt.Sprintf("invalid %s %q for --%s: %v", what, text, name, err))
	}
	return rest, nil
}

// A value is a setting of particular options. It is a flag.Getter and a pflag.Value.
type value struct {
	*setting
	options *Options
}

func (v value) Set(text string) error {
	v.options.given |= v.bit
	return v.set(v.options, text)
}

func (v value) String() string {
	if v.options == nil || v.zero(v.options) { // the flag package prints a zero value to learn the default
		return ""
	}
	return v.get(v.options)
}

func (v value) Get() any { return v.value(v.options) }

// Choices is for the completion of dgoimc's own flags.
func (s *setting) Choices() []string { return s.choices }

func (s *setting) IsBoolFlag() bool { return s.boolean }

func (s *setting) Type() string {
	if s.boolean {
		return "bool"
	}
	return "string"
}

// checked returns a setting whose values are judged by check, whether they come from a flag or from Go code.
func checked[T comparable](name string, field func(*Options) *T, parse func(string) (T, error), format func(T) string, check func(T) error, usage string) *setting {
	var zero T
	return &setting{
		name: name, usage: usage,
		zero:  func(o *Options) bool { return *field(o) == zero },
		get:   func(o *Options) string { return format(*field(o)) },
		value: func(o *Options) any { return *field(o) },
		copy:  func(to, from *Options) { *field(to) = *field(from) },
		set: func(o *Options, text string) (err error) {
			if *field(o), err = parse(text); err != nil {
				return err
			}
			return check(*field(o))
		},
		check: func(o *Options) error {
			if *field(o) == zero {
				return nil
			}
			return check(*field(o))
		},
	}
}

// typed returns a setting with one message for every wrong value.
func typed[T comparable](name string, field func(*Options) *T, parse func(string) (T, error), format func(T) string, valid func(T) bool, want, usage string) *setting {
	wantUnless := func(right bool) error {
		if right {
			return nil
		}
		return errors.New("want " + want)
	}
	return checked(name, field, func(text string) (T, error) {
		v, err := parse(text)
		return v, wantUnless(err == nil)
	}, format, func(v T) error { return wantUnless(valid(v)) }, usage)
}

func number[T ~int64 | ~uint64](name string, field func(*Options) *T, parse func(string) (T, error), format func(T) string, least T, want, usage string) *setting {
	return typed(name, field, parse, format, func(n T) bool { return n >= least }, want, usage)
}

func size(name string, field func(*Options) *int64, usage string) *setting {
	return number(name, field, budget.ParseSize, budget.FormatSize, 0, "a size, such as 512MiB or 2GiB", usage)
}

func boolean(name string, field func(*Options) *bool, usage string) *setting {
	s := typed(name, field, strconv.ParseBool, strconv.FormatBool, func(bool) bool { return true }, "true or false", usage)
	s.boolean = true
	return s
}

func word(name string, field func(*Options) *string, check func(string) error, choices []string, usage string) *setting {
	s := checked(name, field, func(text string) (string, error) { return text, nil }, func(text string) string { return text }, check, usage)
	s.choices = choices
	return s
}

// names returns a setting that may be repeated, or given several names with commas between them.
func names(name string, field func(*Options) *[]string, usage string) *setting {
	check := func(o *Options) error {
		if slices.Contains(*field(o), "") {
			return errors.New("want the name of a definition")
		}
		return nil
	}
	return &setting{
		name: name, usage: usage, check: check,
		zero:  func(o *Options) bool { return len(*field(o)) == 0 },
		get:   func(o *Options) string { return strings.Join(*field(o), ",") },
		value: func(o *Options) any { return *field(o) },
		copy:  func(to, from *Options) { *field(to) = *field(from) },
		set: func(o *Options, text string) error {
			*field(o) = append(slices.Clip(*field(o)), strings.Split(text, ",")...)
			return check(o)
		},
	}
}

func oneOf(name string, field func(*Options) *string, words []string, usage string) *setting {
	return word(name, field, func(text string) error {
		if !slices.Contains(words, text) {
			return errors.New("want " + strings.Join(words, " or "))
		}
		return nil
	}, words, usage)
}

func checkKind(text string) error {
	if text == asPretty || text == asNone {
		return nil
	} else if _, err := readback.ParseKind(text); err != nil {
		return fmt.Errorf("%w; or pretty or none", err)
	}
	return nil
}

func checkStrategy(text string) error {
	_, err := strategy.Parse(text)
	return err
}

func strategyNames() (names []string) {
	for _, s := range strategy.All() {
		names = append(names, string(s))
	}
	return names
}

func parseInt(text string) (int64, error)   { return strconv.ParseInt(text, 10, 64) }
func parseUint(text string) (uint64, error) { return strconv.ParseUint(text, 10, 64) }
func formatInt(n int64) string              { return strconv.FormatInt(n, 10) }
func formatUint(n uint64) string            { return strconv.FormatUint(n, 10) }

func parseSeed(text string) (*int64, error) {
	n, err := parseInt(text)
	return &n, err
}
