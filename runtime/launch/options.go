package launch

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/readback"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// Options are the run flags. A field that is zero, and that no flag has set,
// leaves the choice to the program's defaults.
type Options struct {
	IO        string // term, bits or bytes
	As        string
	WHNF      bool
	Shared    bool
	Exact     bool
	Strategy  string // need, name, value, value-rl or hybrid
	MaxNodes  int64  // of hybrid
	Stats     bool
	Trace     bool
	JSON      bool
	MaxSteps  uint64
	MaxMemory int64 // in bytes
	MaxOutput int64 // in bytes
	Timeout   time.Duration
	Integers  string // 64 or big
	Text      bool   // all Arguments are text
	Seed      *int64 // of choose; nil for a random one

	// Arguments are what the program is applied to: integers, or else text.
	Arguments []string

	given uint32 // a bit for each of settings that a flag has set
}

// A setting is one flag, bound to its field. It is a flag.Value and a pflag.Value.
type setting struct {
	name, usage string
	positive    bool     // its flag cannot be 0
	choices     []string // that a shell can offer
	field
	given *uint32
	bit   uint32
}

// A field converts between an option and its text, which is empty for zero.
type field struct {
	boolean bool
	get     func() string
	set     func(string) error
}

func (o *Options) settings() []*setting {
	modes := []string{"term", "bits", "bytes"}
	kinds := []string{asPretty, asNone, "nat", "int", "bool", "text", "list:nat", "list:int", "list:bool", "list:text"}
	var strategies []string
	for _, s := range strategy.All() {
		strategies = append(strategies, string(s))
	}
	all := []*setting{
		{name: "io", choices: modes, field: word(&o.IO, oneOf(modes...)),
			usage: "`MODE`: term prints the normal form; bits and bytes stream standard input through the program"},
		{name: "as", choices: kinds, field: word(&o.As, checkKind), usage: "show the result as `KIND`: pretty, none, nat, int, bool, text or list:KIND"},
		{name: "whnf", field: boolean(&o.WHNF), usage: "stop at weak head normal form, and print it with its sharing"},
		{name: "shared", field: boolean(&o.Shared), usage: "print the normal form with its repeated parts as let; with --stats, also its full size"},
		{name: "exact", field: boolean(&o.Exact), usage: "use the exact gear: the paper's machine, transition for transition"},
		{name: "strategy", choices: strategies, field: word(&o.Strategy, checkStrategy),
			usage: "evaluate by this `STRATEGY`: need, value, value-rl, or in the exact gear name or hybrid"},
		{name: "max-nodes", positive: true, field: typed(&o.MaxNodes, parseNodes, formatNodes),
			usage: "let the hybrid strategy rewrite while the live graph fits in `N` nodes; by default " + formatNodes(strategy.DefaultMaxNodes)},
		{name: "stats", field: boolean(&o.Stats), usage: "print the exact gear's counts and peak sizes on standard error"},
		{name: "trace", field: boolean(&o.Trace), usage: "print each transition of the exact gear on standard error"},
		{name: "json", field: boolean(&o.JSON), usage: "print --trace and --stats as JSON Lines; alone, it implies --stats"},
		{name: "integers", choices: []string{"64", "big"}, field: word(&o.Integers, oneOf("64", "big")),
			usage: "give integers a `SIZE`: 64 bits, past which is an error, or big for any"},
		{name: "text", field: boolean(&o.Text), usage: "pass arguments as text, even if they are digits"},
		{name: "seed", field: typed(&o.Seed, parseSeed, formatSeed), usage: "make the same choices in every run that has this `N`"},
		{name: "max-steps", field: typed(&o.MaxSteps, parseSteps, formatSteps), usage: "stop after `N` transitions of the exact gear; 0 for no limit"},
		{name: "max-memory", field: typed(&o.MaxMemory, parseSize, formatSize),
			usage: "stop at `SIZE` of memory, such as 512MiB; by default three quarters of the machine's"},
		{name: "max-output", field: typed(&o.MaxOutput, parseSize, formatSize), usage: "stop after printing `SIZE`, such as 1MiB; 0 for no limit"},
		{name: "timeout", field: typed(&o.Timeout, parseTimeout, time.Duration.String), usage: "stop after `TIME`, such as 10s; 0 for no limit"},
	}
	for i, s := range all {
		s.given, s.bit = &o.given, 1<<i
	}
	return all
}

// Register defines the run flags in a set.
func (o *Options) Register(flags *flag.FlagSet) {
	for _, s := range o.settings() {
		flags.Var(s, s.name, s.usage)
	}
}

// Args returns the flags that give these options, as Program.Defaults wants them.
func (o *Options) Args() []string {
	var args []string
	for _, s := range o.settings() {
		switch text := s.get(); {
		case s.boolean && text != "":
			args = append(args, "--"+s.name)
		case text != "":
			args = append(args, "--"+s.name+"="+text)
		case o.given&s.bit != 0 && !s.positive:
			args = append(args, "--"+s.name+"=0")
		}
	}
	return args
}

// Check returns a usage error for a wrong value, or for flags that conflict.
func (o *Options) Check() error {
	checked := *o
	for _, s := range checked.settings() {
		if text := s.get(); text != "" {
			if err := s.set(text); err != nil {
				return usageError(fmt.Sprintf("invalid value %q for --%s: %v", text, s.name, err))
			}
		}
	}
	switch {
	case o.As != "" && o.WHNF:
		return usageError("--as and --whnf conflict: decoding needs more than the weak head normal form")
	case o.As != "" && o.streams():
		return usageError("--as and --io " + o.IO + " conflict: each says how to print the result")
	case o.WHNF && o.streams():
		return usageError("--whnf and --io " + o.IO + " conflict: each says how to print the result")
	case o.Shared && (o.As != "" || o.WHNF || o.streams()):
		return usageError("--shared conflicts with --as, --whnf and a stream: each says how to print the result")
	case o.MaxNodes != 0 && o.Strategy != string(strategy.Hybrid):
		return usageError("--max-nodes is the budget of --strategy hybrid, and means nothing without it")
	case o.Strategy == string(strategy.Name) && o.streams():
		return usageError("--strategy name and --io " + o.IO + " conflict: passes alone cannot read a stream")
	}
	return nil
}

func (o *Options) streams() bool { return o.IO == "bits" || o.IO == "bytes" }

func (o *Options) limitsOutput() bool {
	return slices.ContainsFunc(o.Args(), func(arg string) bool { return strings.HasPrefix(arg, "--max-output") })
}

func (o *Options) needsExact(p *Program) bool {
	if p.Fused == nil || o.Exact || o.WHNF || o.Stats || o.Trace || o.JSON || o.Strategy != p.Strategy || o.MaxSteps != 0 {
		return true
	} else if o.Strategy == "" || !o.streams() {
		return false
	}
	// By value a stream is read a cell ahead, which an effect that reads too could see.
	g, err := p.Graph()
	return err != nil || slices.ContainsFunc(g.Origins, func(o ground.Origin) bool { return o.Op == ground.Read || o.Op == ground.ReadLine })
}

// over returns these options laid over a program's defaults.
func (o *Options) over(defaults []string) (Options, error) {
	if len(defaults) == 0 {
		return *o, o.Check()
	}
	var merged Options
	if err := merged.parse(defaults); err != nil {
		return merged, err
	}
	// These are one choice, of how to print the result.
	if o.IO != "" || o.As != "" || o.WHNF || o.Shared {
		merged.IO, merged.As, merged.WHNF, merged.Shared, merged.given = "", "", false, false, 0
	}
	if o.Strategy != "" && o.Strategy != merged.Strategy {
		merged.MaxNodes = 0
	}
	if err := merged.parse(o.Args()); err != nil {
		return merged, err
	}
	merged.Arguments = o.Arguments
	return merged, merged.Check()
}

// parse sets options from a command line. It returns flag.ErrHelp or a usage error.
func (o *Options) parse(args []string, more ...*setting) error {
	if len(args) == 0 {
		return nil
	}
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Usage = func() {}
	o.Register(flags)
	for _, s := range more {
		flags.Var(s, s.name, s.usage)
	}
	switch err := flags.Parse(o.takeArguments(flags, args)); {
	case errors.Is(err, flag.ErrHelp):
		return err
	case err != nil:
		// The flag package spells flags with one dash; the manual has two.
		return usageError(strings.NewReplacer(
			"flag provided but not defined: -", "unknown flag --", "for flag -", "for --", "for -", "for --", ": -", ": --",
		).Replace(err.Error()))
	}
	return nil
}

// takeArguments moves to o what is not a flag or a flag's value, and returns the
// rest. A negative number is not a flag, and nor is anything after "--".
func (o *Options) takeArguments(flags *flag.FlagSet, args []string) (rest []string) {
	for i := 0; i < len(args); i++ {
		switch arg := args[i]; {
		case arg == "--":
			o.Arguments = append(o.Arguments, args[i+1:]...)
			return rest
		case len(arg) < 2 || arg[0] != '-' || ground.IsNumeral(arg):
			o.Arguments = append(o.Arguments, arg)
		default:
			rest = append(rest, arg)
			if f := flags.Lookup(strings.TrimLeft(arg, "-")); f != nil && !f.Value.(*setting).boolean && i+1 < len(args) {
				i++
				rest = append(rest, args[i])
			}
		}
	}
	return rest
}

func (s *setting) Set(text string) error {
	*s.given |= s.bit
	return s.set(text)
}

func (s *setting) String() string {
	if s.get == nil { // the flag package prints a zero setting to learn the default
		return ""
	}
	return s.get()
}

// Choices is for the completion of dgoimc's own flags.
func (s *setting) Choices() []string { return s.choices }

func (s *setting) IsBoolFlag() bool { return s.boolean }

func (s *setting) Type() string {
	if s.boolean {
		return "bool"
	}
	return "string"
}

func typed[T comparable](p *T, parse func(string) (T, error), format func(T) string) field {
	return field{
		get: func() string {
			var zero T
			if *p == zero {
				return ""
			}
			return format(*p)
		},
		set: func(text string) (err error) {
			*p, err = parse(text)
			return err
		},
	}
}

func boolean(p *bool) field {
	f := typed(p, func(text string) (bool, error) {
		b, err := strconv.ParseBool(text)
		if err != nil {
			return false, errors.New("want true or false")
		}
		return b, nil
	}, strconv.FormatBool)
	f.boolean = true
	return f
}

func word(p *string, check func(string) error) field {
	return typed(p, func(s string) (string, error) { return s, check(s) }, func(s string) string { return s })
}

func oneOf(words ...string) func(string) error {
	return func(text string) error {
		for _, w := range words {
			if text == w {
				return nil
			}
		}
		return errors.New("want " + strings.Join(words, " or "))
	}
}

func checkKind(text string) error {
	if _, err := readback.ParseKind(text); err != nil && text != asPretty && text != asNone {
		return fmt.Errorf("%w; or pretty or none", err)
	}
	return nil
}

func checkStrategy(text string) error {
	_, err := strategy.Parse(text)
	return err
}

func parseNodes(text string) (int64, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 1 {
		return 0, errors.New("want a whole number from 1, such as 10000")
	}
	return n, nil
}

func formatNodes(n int64) string { return strconv.FormatInt(n, 10) }

func parseSteps(text string) (uint64, error) {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, errors.New("want a whole number, such as 1000000")
	}
	return n, nil
}

func formatSteps(n uint64) string { return strconv.FormatUint(n, 10) }

func parseSeed(text string) (*int64, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return nil, errors.New("want an integer, such as 7")
	}
	return &n, nil
}

func formatSeed(seed *int64) string { return strconv.FormatInt(*seed, 10) }

func parseTimeout(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return 0, errors.New("want a time with its unit, such as 10s or 500ms")
	}
	return d, nil
}
