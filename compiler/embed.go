package compiler

import (
	"context"
	"io"
	"io/fs"
	"time"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/gohost/govalue"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// A Config says what a loaded program may do. The zero value is safe for a stranger's
// term: it reaches no file, no stream and no Go function, and has modest limits.
type Config struct {
	// Imports holds the files that the program may import, relative to its name.
	// If it is nil, an import is an error.
	Imports fs.FS

	// Functions are Go functions, as free names of the program. Each may take a
	// context.Context first and return an error last. Its other parameters and its
	// one result, if it has one, are of the types that Call converts.
	Functions map[string]any

	// Output gets what the program prints, one Write at a time. If it is nil, that is dropped.
	Output io.Writer

	// These hold for Load and for each Call. A negative one is no limit.
	MaxMemory int64         // in bytes; by default 64 MiB
	MaxOutput int64         // the bytes printed, and those of the result; by default 1 MiB
	Timeout   time.Duration // by default 10 s

	// JSON makes Go values cross with the keys that encoding/json gives them: it follows the
	// tag "json", promotes embedded structs, allows integer keys, and reads json.Number as a number.
	JSON bool
}

// A Program is a loaded term or library. It can be called concurrently, and calls share no state.
type Program struct {
	loaded *govalue.Program
}

// Load parses and optimises a closed program, for Go code to call. It also accepts a library,
// which has definitions but no term to run; call those through Definition.
func Load(ctx context.Context, s Source, c Config) (*Program, error) {
	config := govalue.Config{
		Functions: c.Functions, Output: c.Output, MaxMemory: c.MaxMemory, MaxOutput: c.MaxOutput, Timeout: c.Timeout, JSON: c.JSON,
	}
	loaded, err := driver.Load(budget.New(ctx, govalue.Limits(config)), s.forDriver(), c.Imports, config)
	if err != nil {
		return nil, govalue.Reworded(err)
	}
	return &Program{loaded}, nil
}

// Call applies the program to args, and decodes its value by the type that result
// points to. With a nil result it only runs the program, for its effects.
//
// These cross in both directions, nested in any way:
//
//   - integers and *big.Int, as integers. A Church numeral is accepted as an integer result;
//   - booleans, as Church booleans;
//   - strings, and slices and arrays of bytes, as text;
//   - other slices and arrays, as lists;
//   - structs, and maps with string keys, as the prelude's maps with text keys. Only exported
//     fields cross. The tag `dgoimc:"name"` renames one, and `dgoimc:"-"` hides it;
//   - pointers, as what they point to. A nil one in a field or a map leaves its key out;
//   - floats that are whole numbers, as integers;
//   - time.Time, and other structs with no exported field, as the text of their MarshalText.
//
// An interface in an argument crosses by its dynamic type. What cannot cross is an error only if
// the program uses it. If the program calls failWith, the error is a *Failure. After any error,
// result is as it was.
func (p *Program) Call(ctx context.Context, result any, args ...any) error {
	err := p.loaded.Call(ctx, result, args...)
	if f, ok := err.(*govalue.Failure); ok {
		return &Failure{Message: f.Message, Place: f.Place, within: f.Within}
	}
	return err
}

// A Failure is the error of a program that called failWith, and so refused on purpose. An
// error inside the prelude, such as a key that mapGet does not find, is not a Failure.
type Failure struct {
	Message string // what failWith was given: text as it is, and any other value as its normal form
	Place   string // of the failWith, as file:line:column

	within string // the definition around it, if any
}

func (f *Failure) Error() string {
	return (&govalue.Failure{Message: f.Message, Place: f.Place, Within: f.within}).Error()
}

// Definition returns one of the Definitions as a program of its own, with the same Config.
// It optimises that definition within the Config's limits, so keep the result for many calls.
func (p *Program) Definition(name string) (*Program, error) {
	loaded, err := p.loaded.Definition(name)
	if err != nil {
		return nil, err
	}
	return &Program{loaded}, nil
}

// Definitions returns the names that the loaded file defines at its top level, in the order
// of the file. Those of its imports and of the prelude are not among them.
func (p *Program) Definitions() []string { return p.loaded.Definitions() }

// Uses returns the sorted names of the Config.Functions that the program can reach, directly
// or through its definitions. No call of the program calls any other. For a library, they
// are those that any of its Definitions can reach.
func (p *Program) Uses() []string { return p.loaded.Uses() }
