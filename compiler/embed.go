package compiler

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"reflect"
	"strings"
	"sync"
	"time"

	"github.com/dgoim/dgoimc/compiler/internal/govalue"
	"github.com/dgoim/dgoimc/internal/parsing"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// A Config says what a loaded program may do. The zero value is safe for a stranger's
// term: it reaches no file, no stream and no Go function, and has modest limits.
type Config struct {
	// Imports holds the files that the program may import, relative to its name.
	// If it is nil, an import is an error.
	Imports fs.FS

	// Functions are Go functions, as free names of the program. Each may take a
	// context.Context first and return an error last. Besides, it takes and returns
	// what Call does, and has at most one result.
	Functions map[string]any

	// Output gets what the program prints, one Write at a time. If it is nil, that is dropped.
	Output io.Writer

	// These hold for Load and for each Call. A negative one is no limit.
	MaxMemory int64         // in bytes; by default 64 MiB
	MaxOutput int64         // the bytes printed, and those of the result; by default 1 MiB
	Timeout   time.Duration // by default 10 s
}

// A Program is a loaded term. It can be called concurrently, and calls share no state.
type Program struct {
	name      string
	limits    budget.Limits
	output    *sharedWriter
	blocks    *fused.Program
	functions []govalue.Function
}

// Load parses and optimises a closed program, for Go code to call.
func Load(ctx context.Context, s Source, c Config) (_ *Program, err error) {
	defer asError(&err)
	limits := budget.Limits{
		Time: max(cmp.Or(c.Timeout, 10*time.Second), 0), Memory: max(cmp.Or(c.MaxMemory, 64<<20), 0), Output: max(cmp.Or(c.MaxOutput, 1<<20), 0),
	}
	b := budget.New(ctx, limits)
	set := parsing.Setting{Budget: b, Confined: true, Imports: c.Imports, Hosted: map[string]bool{}}
	functions := map[string]govalue.Function{}
	for name, f := range c.Functions {
		if functions[name], err = govalue.Adapt(f); err != nil {
			return nil, fmt.Errorf("the function %s: %w", name, err)
		}
		set.Hosted[name] = true
	}
	parsed, err := s.parse(false, set)
	if err != nil {
		return nil, reworded(err)
	}
	p := &Program{name: parsed.Name, limits: limits, output: &sharedWriter{w: cmp.Or(c.Output, io.Discard)}}
	for _, use := range parsed.Functions {
		f := functions[use.Name]
		parsed.Link(use, f.Params, f.HasResult)
		p.functions = append(p.functions, f)
	}
	if err = s.float(parsed, b); err == nil {
		p.blocks, err = blocksOf(b, parsed.Term)
	}
	if err = cmp.Or(err, b.Poll()); err != nil {
		return nil, reworded(err)
	}
	return p, nil
}

// Call applies the program to args, and decodes its value by the type that result
// points to. With a nil result it only runs the program, for its effects.
//
// Integers, booleans, strings, []byte and slices of these cross in both directions, as
// the language's integers, Church booleans and lists. A Church numeral is taken for an
// integer. After an error, result is as it was.
func (p *Program) Call(ctx context.Context, result any, args ...any) (err error) {
	defer asError(&err)
	target := reflect.ValueOf(result)
	if result != nil && (target.Kind() != reflect.Pointer || target.IsNil()) {
		return fmt.Errorf("%s: the result must be a pointer to a variable, not %#v", p.name, result)
	}
	h := p.newCall(ctx)
	defer h.cancel()
	if err := h.Poll(); err != nil {
		return err
	}
	g, err := p.blocks.Start(h, h.Heap())
	if err != nil {
		return reworded(err)
	}
	defer g.Close()
	for i, arg := range args {
		v, err := govalue.In(reflect.ValueOf(arg), func() string { return fmt.Sprintf("%s: argument %d", p.name, i+1) })
		if err != nil {
			return err
		} else if err := g.Apply(v); err != nil {
			return reworded(err)
		}
	}
	var decoded reflect.Value
	if result == nil {
		_, err = g.Ask(0, 0)
	} else {
		decoded, err = p.decode(h.Budget, g, target.Type().Elem())
	}
	if err = cmp.Or(err, h.Out.Flush()); err == nil && result != nil {
		target.Elem().Set(decoded)
	}
	return reworded(err)
}

func (p *Program) decode(b *budget.Budget, g gear.Gear, t reflect.Type) (reflect.Value, error) {
	kind, err := govalue.KindOf(t)
	if err != nil {
		return reflect.Value{}, fmt.Errorf("%s: the result: %w", p.name, err)
	}
	v, err := readback.Result(g, cmp.Or(p.limits.Output, 1<<62), errOutput).Within(b).Value(kind, "the result of "+p.name)
	if err != nil {
		return reflect.Value{}, err
	}
	decoded, err := govalue.Out(v, t)
	if err != nil {
		err = fmt.Errorf("%s: the result: %w", p.name, err)
	}
	return decoded, err
}

// A call is the gear.Host of one Call.
type call struct {
	effect.Handler
	*budget.Budget
	choices rand.PCG
	cancel  context.CancelFunc // of the context that Go functions get
}

func (p *Program) newCall(ctx context.Context) *call {
	c := &call{Budget: budget.New(ctx, p.limits), cancel: func() {}}
	c.choices.Seed(rand.Uint64(), 0)
	c.Handler = effect.Handler{
		In: bufio.NewReaderSize(strings.NewReader(""), 16), Out: bufio.NewWriterSize(c.Writer(p.output), 256), Random: &c.choices, MaxMemory: c.Heap(), Budget: c.Budget,
	}
	if len(p.functions) > 0 {
		ctx, c.cancel = c.Context()
	}
	for i := range p.functions {
		c.Functions = append(c.Functions, p.functions[i].With(ctx))
	}
	return c
}

func (c *call) ReadByte() (byte, error) { return 0, io.EOF }

// Perform looks at the clock after each effect, since a loop of slow Go functions
// may allocate next to nothing. A function that the deadline cut short thus ends in a limit.
func (c *call) Perform(g gear.Gear, o ground.Origin) (ground.Value, error) {
	v, err := c.Handler.Perform(g, o)
	return v, cmp.Or(c.Poll(), err)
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

var errOutput = &gear.LimitError{Reason: "output limit reached; raise it with Config.MaxOutput"}

// reworded makes a limit name the field of Config in place of the flag.
func reworded(err error) error {
	if IsLimit(err) && strings.Contains(err.Error(), "--max-") {
		return &gear.LimitError{Reason: strings.NewReplacer("--max-memory", "Config.MaxMemory", "--max-output", "Config.MaxOutput").Replace(err.Error())}
	}
	return err
}

func asError(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("internal error, a fault in dgoimc: %v", fault)
	}
}
