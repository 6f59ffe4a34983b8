// Package effect performs a program's side effects: printing, reading, choose, and calls of
// Go functions. The state of get and set is a value of the program, so each gear keeps that itself.
package effect

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/readback"
)

const (
	// maxNesting bounds the effects that wait while their operand is read back,
	// which may perform more. Each holds some of the Go stack.
	maxNesting = 10_000
	maxWord    = 1 << 20 // bytes
)

// A Function is a Go function that a program calls.
type Function struct {
	Arity int
	Call  func(args []ground.Value) (ground.Value, error)
}

// A Handler performs the effects of one run.
type Handler struct {
	In        *bufio.Reader
	Out       *bufio.Writer
	Log       *bufio.Writer // of debugPrint. If it is nil, the text is dropped
	Random    rand.Source
	Functions []Function
	Constants []string // of the graph
	MaxMemory int64
	Budget    *budget.Budget // that reading an operand draws on. If it is nil, only MaxMemory holds

	args    []ground.Value // passed, and waiting for their Call
	starts  []int64        // what held was before each of those
	held    int64          // bytes, in args and in the operands that are being read
	nesting uint32
	text    decoder // of what read takes
	line    []byte
}

// Perform is the method of gear.Host.
func (h *Handler) Perform(g gear.Gear, o ground.Origin) (v ground.Value, err error) {
	switch o.Op {
	case ground.Choose:
		return ground.Value{Kind: ground.Boolean, Bool: h.Random.Uint64()>>63 == 0}, nil
	case ground.Read:
		return h.read(o)
	case ground.ReadLine:
		return h.readLine(o)
	case ground.Call:
		return h.call(o)
	}
	if h.nesting == maxNesting {
		return v, limitAt(o, "more than %d effects wait for the value that they are given", maxNesting)
	}
	h.nesting++
	defer func() { h.nesting-- }()
	operand := readback.Inside(g, h.Constants, h.MaxMemory, h.nesting)
	if h.Budget != nil {
		operand.Within(h.Budget)
	}
	operand.CountIn(&h.held)
	start := h.held
	if o.Op == ground.Pass {
		o.Within = ""
		arg, err := operand.Value(ground.Kind(o.Value), o.Errorf("an argument of %s", o.Name).Error())
		h.args, h.starts = append(h.args, arg), append(h.starts, start)
		return v, err
	}
	if o.Op == ground.DebugPrint {
		text, err := operand.Glimpse()
		if h.held = start; err == nil {
			err = h.log(text + "\n")
		}
		return v, err
	}
	text, err := operand.Show()
	switch h.held = start; {
	case err != nil:
		return v, err
	case o.Op == ground.Fail:
		return v, o.Failure(string(text))
	case o.Op == ground.Print:
		text = append(text, '\n')
	}
	_, err = h.Out.Write(text)
	return v, err
}

func limitAt(o ground.Origin, format string, most int) error {
	return gear.Limit(fault.Error{Place: o.At, Label: o.Place, Message: fmt.Sprintf(format, most)})
}

// log writes a line of debugPrint at once, after the output so far, so that a terminal shows
// both in their order. The line counts as output, or an endless loop of them would have no limit.
func (h *Handler) log(line string) error {
	if h.Budget != nil {
		if _, err := h.Budget.Spend(len(line)); err != nil {
			return err
		}
	}
	if err := h.Out.Flush(); err != nil || h.Log == nil {
		return err
	}
	h.Log.WriteString(line) // an error stays for Flush
	return h.Log.Flush()
}

// readLine gives a list of one line, or of none at the end of the input.
func (h *Handler) readLine(o ground.Origin) (ground.Value, error) {
	line, lines := h.line[:0], ground.Value{Kind: ground.List + ground.Text, Items: new([]ground.Value)}
	b, err := h.text.readByte(h.In)
	for ; err == nil && b != '\n'; b, err = h.text.readByte(h.In) {
		if line = append(line, b); h.MaxMemory > 0 && int64(len(line)) > h.MaxMemory/16 {
			return lines, gear.ErrMemory
		}
	}
	switch h.line = line; {
	case err == nil:
		line = bytes.TrimSuffix(line, []byte("\r"))
	case err == errHalf:
		return lines, o.Errorf("readLine: %w", err)
	case !errors.Is(err, io.EOF):
		return lines, err
	case len(line) == 0:
		return lines, nil
	}
	*lines.Items = []ground.Value{{Kind: ground.Text, Text: string(line)}}
	return lines, nil
}

// read takes the next word of the input, and the one blank that ends it.
func (h *Handler) read(o ground.Origin) (ground.Value, error) {
	var word []byte
	for {
		b, err := h.text.readByte(h.In)
		ended := errors.Is(err, io.EOF)
		switch {
		case err == errHalf:
			return ground.Value{}, o.Errorf("read: %w", err)
		case err != nil && !ended:
			return ground.Value{}, err
		case len(word) > maxWord:
			return ground.Value{}, limitAt(o, "read met a word of more than %d bytes", maxWord)
		case !ended && !bytes.ContainsRune([]byte(" \t\r\n"), rune(b)):
			word = append(word, b)
		case len(word) > 0:
			v, err := o.Parse(string(word))
			if err != nil {
				parts := fault.Of(err)
				parts.Message = "read: " + parts.Message
				err = o.Locate(parts)
			}
			return v, err
		case ended:
			return ground.Value{}, o.Errorf("read found the end of the input")
		}
	}
}

func (h *Handler) call(o ground.Origin) (v ground.Value, err error) {
	if o.Value >= int64(len(h.Functions)) {
		if !strings.Contains(o.Name, ".") { // it has no package
			return v, o.Errorf("%s is declared with --host, so only a Go program that loads this file can supply it", o.Name)
		}
		message := "the Go function " + o.Name + " can be called only by a compiled program"
		return v, o.Locate(fault.Error{Message: message, Advice: fault.Compile})
	}
	// The function may write too, and must not overtake what was printed.
	if err := h.Out.Flush(); err != nil {
		return v, err
	}
	f := h.Functions[o.Value]
	first := len(h.args) - f.Arity
	args := h.args[first:]
	defer clear(args)
	if f.Arity > 0 {
		h.args, h.starts, h.held = h.args[:first], h.starts[:first], h.starts[first]
	}
	defer func() {
		if value := recover(); value != nil {
			err = o.Errorf("%s panicked: %v", o.Name, value)
		}
	}()
	if v, err = f.Call(args); err != nil {
		err = FunctionError{o.Errorf("%s: %w", o.Name, err)}
	}
	return v, err
}

// A FunctionError wraps what a Go function returned. Even if that is a deadline or a
// limit of the function's own, it is no limit of the run.
type FunctionError struct{ error }

func (e FunctionError) Unwrap() error { return e.error }
