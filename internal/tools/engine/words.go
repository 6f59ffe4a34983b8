package engine

import (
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
	fault.UseLibrary:    ". To use them, write a term on a line of its own below them",
}

// say returns the text of the error that ended a request.
func say(err error) string {
	parts := fault.Of(err)
	if parts.Kind == fault.Loop {
		return "This term never ends: a value is needed to compute itself."
	}
	return parts.Text(words)
}
