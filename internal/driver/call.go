package driver

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"strings"

	"github.com/dgoim/dgoimc/internal/gohost/govalue"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// Call applies the program to args, and decodes its value by the type that result points to.
// With a nil result it only runs the program. Package compiler's Call lists the types that cross.
func (p *Program) Call(b *budget.Budget, result any, args ...any) (err error) {
	defer asError(&err)
	target := reflect.ValueOf(result)
	switch {
	case p.blocks == nil:
		return fmt.Errorf(`%s is a library, with no term to run and no "main"; use Definition to get one of %s`, p.name, syntax.Listed(p.definitions, 12))
	case result != nil && (target.Kind() != reflect.Pointer || target.IsNil()):
		return fmt.Errorf("%s: the result must be a pointer to a variable, not %#v", p.name, result)
	}
	c := &embedded{Budget: b, values: govalue.Converter{Budget: b, Big: p.big}, program: p}
	defer c.close()
	if err := c.start(args); err != nil {
		return err
	}
	if result == nil {
		_, err = c.values.Machine.Ask(0, 0)
		return cmp.Or(err, c.flush())
	}
	// The copy keeps the fields that do not cross, and spares the result if there is an error.
	decoded := reflect.New(target.Type().Elem()).Elem()
	decoded.Set(target.Elem())
	if err = c.values.Pop(readback.Result(c.values.Machine, cmp.Or(b.Output, 1<<62), errOutput).Within(c.Budget), decoded); err != nil {
		err = govalue.About(err, "%s: the result", p.name)
	}
	if err = cmp.Or(err, c.flush()); err == nil {
		target.Elem().Set(decoded)
	}
	return err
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

// maxNesting bounds the effects that wait while their operand is evaluated. Each holds some of the Go stack.
const maxNesting = 10_000

// A call is a gear.Host with no input, for Equal.
type call struct {
	effect.Handler
	*budget.Budget
}

func (c *call) ReadByte() (byte, error) { return 0, io.EOF }

// An embedded is the gear.Host of one Call. It reads the operands of failWith and of Go
// functions itself, and leaves the rest to the effect.Handler.
type embedded struct {
	*budget.Budget
	values  govalue.Converter
	program *Program
	effects *effect.Handler // nil until an effect needs it

	ctx    context.Context    // that Go functions get
	cancel context.CancelFunc // nil until ctx has the call's deadline

	nesting uint32          // effects in progress
	args    []reflect.Value // passed, and waiting for their function to be called
	starts  []int64         // what held was before each of those
	held    int64           // bytes, in args and in the operands that are being read
}

// start makes the machine, with the program applied to args on its stack.
func (c *embedded) start(args []any) error {
	if err := c.Poll(); err != nil {
		return err
	}
	g, err := c.program.blocks.Start(c, c.Heap())
	if err != nil {
		return err
	}
	c.values.Machine = g.(*fused.Machine)
	c.values.Machine.Builtins = govalue.Builtins
	c.values.Machine.ShareOrigins(c.program.origins)
	pushed := ground.Value{Kind: fused.Pushed}
	for _, i := range c.program.builtins {
		if err := c.values.Machine.PushBuiltin(i); err != nil {
			return err
		} else if err := g.Apply(pushed); err != nil {
			return err
		}
	}
	for i, arg := range args {
		if err := c.values.Push(reflect.ValueOf(arg)); err != nil {
			return govalue.About(err, "%s: argument %d", c.program.name, i+1)
		} else if err := g.Apply(pushed); err != nil {
			return err
		}
	}
	return nil
}

func (c *embedded) close() {
	if c.values.Machine != nil {
		c.values.Machine.Close()
	}
	if c.cancel != nil {
		c.cancel()
	}
}

func (c *embedded) flush() error {
	if c.effects == nil {
		return nil
	}
	return c.effects.Out.Flush()
}

func (c *embedded) ReadByte() (byte, error) { return 0, io.EOF }

// Perform looks at the clock after each effect, since a loop of slow Go functions
// may allocate next to nothing. A function that the deadline cut short thus ends in a limit.
func (c *embedded) Perform(g gear.Gear, o ground.Origin) (v ground.Value, err error) {
	if c.nesting++; c.nesting > maxNesting {
		message := fmt.Sprintf("more than %d effects wait for the value that they are given", maxNesting)
		return v, gear.Limit(fault.Error{Place: o.At, Label: o.Place, Message: message})
	}
	switch {
	case o.Op == ground.Pass:
		err = c.pass(o)
	case o.Op == ground.Call:
		v, err = c.callFunction(o)
	case o.Op == ground.Fail && !o.Prelude:
		var text []byte
		if text, err = c.operand().Show(); err == nil {
			err = &Failure{Message: string(text), Place: o.Place, Within: o.Within}
		}
	default:
		v, err = c.handler().Perform(g, o)
	}
	c.nesting--
	return v, cmp.Or(c.Poll(), err)
}

// handler prepares the effect.Handler when it is first needed, since most calls have no effect.
func (c *embedded) handler() *effect.Handler {
	if c.effects == nil {
		c.effects = &effect.Handler{
			In: bufio.NewReaderSize(strings.NewReader(""), 16), Out: bufio.NewWriterSize(c.Writer(c.program.output), 256),
			Random: rand.NewPCG(rand.Uint64(), 0), MaxMemory: c.Heap(), Budget: c.Budget,
		}
	}
	return c.effects
}

// operand returns a reader for the operand of the effect in progress. The depth chooses its
// probes. The handler counts its own depths up from 1, so these are counted down from the top.
func (c *embedded) operand() *readback.Operand {
	o := readback.Inside(c.values.Machine, nil, 0, 255*maxNesting-c.nesting).Within(c.Budget)
	o.CountIn(&c.held)
	return o
}

// pass converts an argument of a Go function.
func (c *embedded) pass(o ground.Origin) error {
	arg, start := reflect.New(c.program.hosted[o.Name].Params[o.Value]).Elem(), c.held
	if err := c.values.Pop(c.operand(), arg); err != nil {
		return govalue.About(err, "%s: %s: argument %d", o.Place, o.Name, o.Value+1)
	}
	c.args, c.starts = append(c.args, arg), append(c.starts, start)
	return nil
}

// callFunction calls a Go function with the arguments that were passed last, and pushes its result.
func (c *embedded) callFunction(o ground.Origin) (v ground.Value, err error) {
	if c.cancel == nil {
		c.ctx, c.cancel = c.Context()
	}
	f := c.program.hosted[o.Name]
	first := len(c.args) - len(f.Params)
	args := c.args[first:]
	defer clear(args)
	if len(args) > 0 {
		c.args, c.starts, c.held = c.args[:first], c.starts[:first], c.starts[first]
	}
	// The handler makes the call, as it does in an executable, so errors and panics are reported alike.
	var result reflect.Value
	o.Value, c.handler().Functions = 0, []effect.Function{{Call: func([]ground.Value) (_ ground.Value, err error) {
		result, err = f.Call(c.ctx, args)
		return ground.Value{}, err
	}}}
	if v, err = c.effects.Perform(c.values.Machine, o); err != nil || !f.HasResult {
		return v, err
	} else if err := c.values.Push(result); err != nil {
		return v, govalue.About(err, "%s: %s: the result", o.Place, o.Name)
	}
	return ground.Value{Kind: fused.Pushed}, nil
}
