package watch

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// operandSteps is how far past the step that was asked for a print may read its operand.
const operandSteps = 1_000_000

// After returns the state after so many transitions, or the last if the run is shorter.
func After(b *budget.Budget, source *frontend.Source, o Options, steps uint64) (*Frame, error) {
	o.MaxSteps = max(steps, steps+operandSteps)
	r, err := Start(b, source, o)
	for err == nil && r.Stats().Steps() < steps {
		err = r.Step()
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	return r.Frame()
}

// Caption says in a few words which state a picture shows.
func (f *Frame) Caption() string {
	caption := fmt.Sprintf("step %d, next %s", f.Step, f.Next.Name)
	if f.Next.Kind == End {
		caption = fmt.Sprintf("step %d, the last", f.Step)
	}
	if f.Trimmed {
		caption += "; garbage is not drawn"
	}
	return caption
}

// Abridge makes a title of a term's text.
func Abridge(text string) string {
	const most = 120
	title := []rune(strings.Join(strings.Fields(text), " "))
	if len(title) > most {
		return string(title[:most]) + "…"
	}
	return string(title)
}
