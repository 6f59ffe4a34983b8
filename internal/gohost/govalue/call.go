package govalue

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"strings"
	"sync"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// maxNesting bounds the effects that wait while their operand is evaluated. Each holds some of the Go stack.
const maxNesting = 10_000

var errOutput = gear.Limit(fault.Error{Message: "output limit reached", Advice: fault.RaiseOutput})

// A call is the gear.Host of one Call. It reads the operands of failWith and of Go
// functions itself, and leaves the rest to the effect.Handler.
type call struct {
	budget.Budget
	converter
	gear    fused.Machine
	program *Program
	effects *effect.Handler // nil until an effect needs it

	ctx    context.Context    // that Go functions get
	cancel context.CancelFunc // nil until ctx has the call's deadline

	nesting uint32          // effects in progress
	args    []reflect.Value // passed, and waiting for their function to be called
	waiting []waiting       // the functions that those are for, the innermost last
	read    int64           // bytes, in args and in the operands that are being read
}

// A waiting function has been passed some of its arguments.
type waiting struct {
	first int   // of them, in call.args
	read  int64 // what call.read was before that
}

// spareCalls keeps the buffers of calls that have ended.
var spareCalls = sync.Pool{New: func() any { return new(call) }}

// run applies the program to args, and reads its value into the target, if that is valid.
func (c *call) run(target reflect.Value, args []any) error {
	err := c.start(args)
	if err != nil || !target.IsValid() {
		return cmp.Or(err, c.flush())
	}
	l := c.layoutOf(target.Type())
	if c.effects == nil {
		if done, err := c.popPlain(target, l); done || err != nil {
			return err
		}
	}
	// The copy keeps the fields that do not cross, and spares the result if there is an error.
	decoded := reflect.New(target.Type()).Elem()
	decoded.Set(target)
	result := readback.Result(c.machine, cmp.Or(c.Output, 1<<62), errOutput).Within(&c.Budget)
	if err = c.pop(result, decoded, l); err != nil {
		err = about(err, "%s: the result", c.program.entry.Name)
	}
	if err = cmp.Or(err, c.flush()); err == nil {
		target.Set(decoded)
	}
	return err
}

// start makes the machine, and evaluates the program applied to args. That leaves its value on the stack.
func (c *call) start(args []any) error {
	if err := c.Poll(); err != nil {
		return err
	}
	p, code := c.program, c.program.entry.Code
	m := &c.gear
	if err := m.Open(&code.Blocks, c, c.Heap()); err != nil {
		return err
	}
	m.Builtins = builtins
	m.ShareOrigins(p.origins)
	c.convention, c.machine, c.budget, c.big = p.convention, m, &c.Budget, code.Big

	c.copying = len(p.entry.Uses) > 0 // a Go function may change an argument
	m.Begin()
	var err error
	for i := len(args) - 1; i >= 0 && err == nil; i-- {
		err = c.pushValue(reflect.ValueOf(args[i]), step{kind: toArgument, name: p.entry.Name, index: i + 1})
	}
	for i := len(p.entry.Choices) - 1; i >= 0 && err == nil; i-- {
		err = m.PushBool(p.entry.Choices[i])
	}
	for i := len(p.builtins) - 1; i >= 0 && err == nil; i-- {
		err = m.PushBuiltin(p.builtins[i])
	}
	if err != nil {
		return err
	}
	return m.Enter()
}

// close ends the call, and offers its buffers to the next.
func (c *call) close() {
	if c.machine != nil {
		c.machine.Close()
	}
	if c.cancel != nil {
		c.cancel()
	}
	const small = 1000
	if cap(c.parts)+cap(c.entries) < small {
		clear(c.parts)
		c.dropEntries(0)
		*c = call{converter: converter{parts: c.parts[:0], entries: c.entries}}
		spareCalls.Put(c)
	}
}

func (c *call) flush() error {
	if c.effects == nil {
		return nil
	}
	return c.effects.Out.Flush()
}

func (c *call) ReadByte() (byte, error) { return 0, io.EOF }

// Perform looks at the clock after each effect, since a loop of slow Go functions
// may allocate next to nothing. A function that the deadline cut short thus ends in a limit.
func (c *call) Perform(g gear.Gear, o ground.Origin) (v ground.Value, err error) {
	c.nesting++
	if c.nesting > maxNesting {
		message := fmt.Sprintf("more than %d effects wait for the value that they are given", maxNesting)
		return v, gear.Limit(fault.Error{Place: o.At, Label: o.Place, Message: message})
	}
	switch {
	case o.Op == ground.Pass:
		err = c.pass(o)
	case o.Op == ground.Call:
		v.Kind, err = fused.Pushed, c.callFunction(o)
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
func (c *call) handler() *effect.Handler {
	if c.effects == nil {
		c.effects = &effect.Handler{
			In: bufio.NewReaderSize(strings.NewReader(""), 16), Out: bufio.NewWriterSize(c.Writer(&c.program.output), 256),
			Random: rand.NewPCG(rand.Uint64(), 0), MaxMemory: c.Heap(), Budget: &c.Budget,
		}
	}
	return c.effects
}

// operand returns a reader for the operand of the effect in progress. The depth chooses its
// probes. The handler counts its own depths up from 1, so these are counted down from the top.
func (c *call) operand() *readback.Operand {
	o := readback.Inside(c.machine, nil, 0, 255*maxNesting-c.nesting).Within(&c.Budget)
	o.CountIn(&c.read)
	return o
}

// pass converts an argument of a Go function.
func (c *call) pass(o ground.Origin) error {
	if o.Value == FirstArgument {
		c.waiting = append(c.waiting, waiting{len(c.args), c.read})
	}
	i := len(c.args) - c.waiting[len(c.waiting)-1].first
	param := c.program.functions[o.Name].params[i]
	arg := reflect.New(param.Type).Elem()
	if err := c.pop(c.operand(), arg, param); err != nil {
		return about(err, "%s: %s: argument %d", o.Place, o.Name, i+1)
	}
	c.args = append(c.args, arg)
	return nil
}

// callFunction calls a Go function with the arguments that were passed last, and pushes its result.
// One that has none gives the identity, and so goes on with a further argument, as print does.
func (c *call) callFunction(o ground.Origin) error {
	if c.cancel == nil {
		c.ctx, c.cancel = c.Context()
	}
	f := c.program.functions[o.Name]
	args := c.args[len(c.args)-len(f.params):]
	defer clear(args)
	if len(args) > 0 {
		last := len(c.waiting) - 1
		c.args, c.read, c.waiting = c.args[:c.waiting[last].first], c.waiting[last].read, c.waiting[:last]
	}
	// The handler makes the call, as it does in an executable, so errors and panics are reported alike.
	var result reflect.Value
	o.Value, c.handler().Functions = 0, []effect.Function{{Call: func([]ground.Value) (_ ground.Value, err error) {
		result, err = f.call(c.ctx, args)
		return ground.Value{}, err
	}}}
	if _, err := c.effects.Perform(c.machine, o); err != nil {
		return err
	} else if !f.hasResult {
		return c.machine.PushBuiltin(identityBuiltin)
	}
	return c.pushValue(result, step{kind: toResult, name: o.Place + ": " + o.Name})
}
