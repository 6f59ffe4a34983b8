// Package fault holds an error or a warning as data: a kind, a place, a message and advice.
// Code that needs to know something about an error asks Of, and never reads its text.
package fault

import (
	"errors"
	"fmt"
)

// A Kind says what went wrong, as far as some caller needs to tell.
type Kind uint8

// The kinds of Error.
const (
	Other    Kind = iota
	Usage         // the flags or the arguments are wrong
	Syntax        // a source cannot be read
	Unbound       // a name has no definition
	Warning       // a source is valid, but probably not what was meant
	Limit         // of steps, time, memory or output
	Loop          // a value is needed to compute itself
	Argument      // an integer from the command line is applied as a function
	Stream        // the input cannot be read, or the output cannot be written
	Internal      // a fault in dgoimc itself
)

// A Place is a point in a source. Lines and columns count from 1, and are 0 if they are unknown.
type Place struct {
	File      string
	Line, Col int
}

// String returns as much of file:line:column as is known.
func (p Place) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Col == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Col)
}

// An Error is an error or a warning. Its text is made from these parts, in their order.
type Error struct {
	Kind    Kind
	Place   Place
	Label   string // what the text starts with, before a colon. It is usually the Place
	Message string
	Advice  Advice
	Context string // follows the advice, as in " (in main)"
	Excerpt string // the line of source, and a caret under the place

	Cause error // for errors.Is and errors.As. It is not shown
}

// At returns an error of some kind that is labelled with its place.
func At(kind Kind, p Place, format string, args ...any) Error {
	return Error{Kind: kind, Place: p, Label: p.String(), Message: fmt.Sprintf(format, args...)}
}

// Panic returns the error that stands for a recovered panic.
func Panic(value any) error {
	return &Error{Kind: Internal, Message: fmt.Sprint("internal error, a fault in dgoimc: ", value)}
}

// Sentence returns the message, the advice in the given words, and the context.
func (e Error) Sentence(w Words) string { return e.Message + w.say(e.Advice, e.Place) + e.Context }

// Line returns the Sentence after the label.
func (e Error) Line(w Words) string {
	if e.Label == "" {
		return e.Sentence(w)
	}
	return e.Label + ": " + e.Sentence(w)
}

// Text returns the Line, with the excerpt below it.
func (e Error) Text(w Words) string {
	if e.Excerpt == "" {
		return e.Line(w)
	}
	return e.Line(w) + "\n" + e.Excerpt
}

// Error returns the Text in the command's words.
func (e *Error) Error() string { return e.Text(nil) }

func (e *Error) Unwrap() error { return e.Cause }

// Fault returns e. Other types of error have this method too, so that Of can take them apart.
func (e *Error) Fault() Error { return *e }

// Of returns the parts of any error, with that error as the Cause. If it only wraps an error
// that has parts, as the result of fmt.Errorf does, the kind and the place are kept and all its
// text is the message.
func Of(err error) Error {
	var parts interface{ Fault() Error }
	var e Error
	if errors.As(err, &parts) {
		e = parts.Fault()
	}
	if _, own := err.(interface{ Fault() Error }); !own {
		e = Error{Kind: e.Kind, Place: e.Place, Message: err.Error()}
	}
	e.Cause = err
	return e
}

// Labelled returns err with a label in front. Unlike fmt.Errorf, it keeps the parts apart.
func Labelled(label string, err error) *Error {
	e := Of(err)
	if e.Label != "" {
		label += ": " + e.Label
	}
	e.Label = label
	return &e
}
