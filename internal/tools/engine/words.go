package engine

import (
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/fault"
)

const noFurther = "; the playground goes no further"

// words are the playground's advice. They name only what the page has. The advice that they
// leave out names a flag that the page shows in its Options.
var words = fault.Words{
	fault.RaiseMemory:   noFurther,
	fault.RaiseOutput:   noFurther,
	fault.RaiseSteps:    noFurther,
	fault.RaiseDrawn:    noFurther,
	fault.OtherStrategy: "; run it by need or by value",
	fault.Compile:       "",
	fault.View:          "; the Machine view shows the machine perform it",
	fault.EachLine:      "",
	fault.TestSteps:     "",
	fault.UseLibrary:    "",
}

// say returns the text of the error that ended a request.
func say(err error) string {
	parts := fault.Of(err)
	if parts.Kind == fault.Loop {
		return "This term never ends: a value is needed to compute itself."
	}
	return parts.Text(words)
}

// hint returns what to say in place of an error that only means that there is no term yet, or else "".
func (j *job) hint(err error) string {
	scanner := syntax.Scanner{Data: []byte(j.Source)}
	switch {
	case fault.Of(err).Advice == fault.UseLibrary:
		return "There is no term to run yet. To try these definitions, write a term on a line of its own below them."
	case j.Ask != "open" && scanner.Next().Kind == syntax.EOF:
		return "Type a term in the editor, or choose one of the Examples."
	}
	return ""
}
