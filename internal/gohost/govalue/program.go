// Package govalue lets Go code call a program with Go's own values. It converts them to the values
// of the program and back, by reflection, and wraps Go functions so that the program can call them.
//
// A conversion makes no copy in between. A Go value is built directly in the fused gear's
// heap, so the gear's limits on time and memory stop one that is huge. A value of the program
// is evaluated part by part, as the Go variable is filled.
//
// Package compiler uses it for a program that it has loaded, and each generated package carries a
// copy. So it imports only the standard library and the runtime, and builds with Go 1.22.
package govalue

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// A Config says what a program may do. The zero value lets it reach no stream and no Go function,
// and has modest limits.
type Config struct {
	// Functions are Go functions, as free names of the program. Each may take a
	// context.Context first and return an error last. Its other parameters and its
	// one result, if it has one, are of the types that Call converts.
	Functions map[string]any

	// Output gets what the program prints, one Write at a time. If it is nil, that is dropped.
	Output io.Writer

	// These hold for each Call. A negative one is no limit.
	MaxMemory int64         // in bytes; by default 64 MiB
	MaxOutput int64         // the bytes printed, and those of the result; by default 1 MiB
	Timeout   time.Duration // by default 10 s

	// JSON makes Go values cross with the keys that encoding/json gives them.
	JSON bool
}

// Limits returns the limits of a Config, with their defaults.
func Limits(c Config) budget.Limits {
	return budget.Limits{
		Time:   max(cmp.Or(c.Timeout, 10*time.Second), 0),
		Memory: max(cmp.Or(c.MaxMemory, 64<<20), 0),
		Output: max(cmp.Or(c.MaxOutput, 1<<20), 0),
	}
}

// A Program is a loaded term or library. It can be called concurrently, and calls share no state.
type Program struct {
	*loaded
	entry    Entry
	origins  []ground.Origin
	builtins []uint32 // the indices of those that it takes as its first arguments
}

// loaded is what a Program has in common with those of its definitions.
type loaded struct {
	*convention
	file      *File
	limits    budget.Limits
	functions map[string]function
	output    sharedWriter
}

// Load returns the program of a file.
func Load(f *File, c Config) (*Program, error) {
	l := &loaded{convention: ownConvention, file: f, limits: Limits(c), functions: map[string]function{}}
	l.output.w = cmp.Or(c.Output, io.Discard)
	if c.JSON {
		l.convention = jsonConvention
	}
	for name, given := range c.Functions {
		adapted, err := l.adapt(given)
		if err != nil {
			return nil, fmt.Errorf("the function %s: %w", name, err)
		}
		l.functions[name] = adapted
	}
	for _, name := range f.Declared {
		if _, ok := l.functions[name]; !ok {
			return nil, fmt.Errorf("%s declares the Go function %s with --host, but Config.Functions does not have it", f.Main.Name, name)
		}
	}
	return l.program(f.Main)
}

func (l *loaded) program(e Entry) (*Program, error) {
	if e.Err != nil {
		return nil, e.Err
	}
	p := &Program{loaded: l, entry: e}
	if e.Code == nil {
		return p, nil
	}
	p.builtins = slices.Clone(e.Code.Shortcuts)
	for _, name := range e.Code.Functions {
		p.builtins = append(p.builtins, firstFunctionBuiltin+uint32(len(l.functions[name].params)))
	}
	var err error
	p.origins, err = e.prepare()
	return p, err
}

// Call applies the program to args, and decodes its value by the type that result points to. With a
// nil result it only runs the program, for its effects. Integers, booleans, strings, slices, maps
// and structs cross in both directions, nested in any way.
//
// If the program calls failWith, the error is a *Failure. After any error, result is as it was.
func (p *Program) Call(ctx context.Context, result any, args ...any) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fault.Panic(value)
		}
	}()
	target := reflect.ValueOf(result)
	switch {
	case p.entry.Code == nil:
		const format = `%s is a library, with no term to run and no "main"; use Definition to get one of %s`
		return fmt.Errorf(format, p.entry.Name, p.file.listed())
	case result != nil && (target.Kind() != reflect.Pointer || target.IsNil()):
		return fmt.Errorf("%s: the result must be a pointer to a variable, not %#v", p.entry.Name, result)
	}
	c := spareCalls.Get().(*call)
	defer c.close()
	c.Budget, c.program = *budget.New(ctx, p.limits), p
	return Reworded(c.run(reflect.Indirect(target), args))
}

// Definition returns one of the Definitions as a program of its own, with the same Config.
// Keep the result for many calls.
func (p *Program) Definition(name string) (*Program, error) {
	f := p.file
	i := slices.IndexFunc(f.Definitions, func(e Entry) bool { return e.Defined == name })
	switch {
	case f.Unlisted != nil:
		return nil, Reworded(f.Unlisted)
	case len(f.Definitions) == 0:
		return nil, fmt.Errorf("%s has no definition of %q, or of any other name", f.Main.Name, name)
	case i < 0:
		return nil, fmt.Errorf("%s has no definition of %q; it defines %s", f.Main.Name, name, f.listed())
	case f.Compile == nil:
		return p.program(f.Definitions[i])
	}
	e := f.Compile(budget.New(context.Background(), p.limits), name)
	e.Err = Reworded(e.Err)
	return p.program(e)
}

// Definitions returns the names that the loaded file defines at its top level, in the order
// of the file. Those of its imports and of the prelude are not among them.
func (p *Program) Definitions() (names []string) {
	for _, e := range p.file.Definitions {
		names = append(names, e.Defined)
	}
	return names
}

// Uses returns the sorted names of the Config.Functions that the program can reach, directly
// or through its definitions. No call of the program calls any other. For a library, they
// are those that any of its Definitions can reach.
func (p *Program) Uses() []string { return slices.Clone(p.entry.Uses) }

// listed returns the first few definitions, for a message.
func (f *File) listed() string {
	const most = 12
	var names []string
	for _, e := range f.Definitions[:min(len(f.Definitions), most)] {
		names = append(names, fmt.Sprintf("%.80s", e.Defined))
	}
	if len(f.Definitions) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(f.Definitions)-most)
	}
	return strings.Join(names, ", ")
}

// A Failure is the error of a program that called failWith, and so refused on purpose. An
// error inside the prelude, such as a key that mapGet does not find, is not a Failure.
type Failure struct {
	Message string // what failWith was given: text as it is, and any other value as its normal form
	Place   string // of the failWith, as file:line:column
	Within  string // the definition around it, if any
}

func (f *Failure) Error() string {
	return ground.Origin{Place: f.Place, Within: f.Within}.Failure(f.Message).Error()
}

// configWords are the advice for a Go program, which sets fields where the command takes flags.
var configWords = fault.Words{
	fault.RaiseMemory: "; raise it with Config.MaxMemory",
	fault.RaiseOutput: "; raise it with Config.MaxOutput",
}

// Reworded gives a limit's advice in the configWords.
func Reworded(err error) error {
	if launch.Status(err) != 3 {
		return err
	}
	parts := fault.Of(err)
	words, ok := configWords[parts.Advice]
	if !ok {
		return err
	}
	parts.Advice = fault.Advice(words)
	return gear.Limit(parts)
}

// A sharedWriter makes concurrent calls take turns.
type sharedWriter struct {
	turn sync.Mutex
	w    io.Writer
}

func (s *sharedWriter) Write(text []byte) (int, error) {
	s.turn.Lock()
	defer s.turn.Unlock()
	return s.w.Write(text)
}
