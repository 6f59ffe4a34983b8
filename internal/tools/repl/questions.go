package repl

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/tools/steps"
)

func (s *Session) steps(_ context.Context, text string) error {
	if s.lastTerm = cmp.Or(text, s.lastTerm); s.lastTerm == "" {
		return errors.New(`there is no term to reduce yet; give one, as in :steps (\x.x x) (\y.y)`)
	}
	parsed, err := s.source(s.lastTerm).Parse(s.budget, s.note)
	if err != nil {
		return err
	}
	out := &transcript{w: bufio.NewWriter(s.Out)}
	defer out.end() // a limit may come in the middle of a line
	return steps.Within(s.budget, out, parsed, steps.Options{MaxSteps: steps.DefaultMaxSteps, Highlight: s.interactive})
}

func (s *Session) equal(_ context.Context, text string) error {
	at, end := sides(text)
	if at == 0 {
		return errors.New("give two terms, as in :equal S K K = I")
	}
	d, err := driver.Equal(s.budget, s.source(text[:at]), s.source(strings.Repeat(" ", end)+text[end:]), driver.Comparison{Note: s.note})
	if err == nil && d == nil {
		fmt.Fprintln(s.Out, "equal")
	} else if err == nil {
		fmt.Fprint(s.Out, "different\n", d, "\n")
	}
	return err
}

// sides finds what parts two terms: an = or a comma outside any let, or else the gap
// between two that are each a name or in brackets. It returns 0 if there is none.
func sides(text string) (at, end int) {
	s, open, operands := syntax.Scanner{Data: []byte(text)}, 0, 0
	for t := s.Next(); t.Kind != syntax.EOF; t = s.Next() {
		if word := string(s.Text(t)); open == 0 && (word == "=" || word == "==" || word == ",") {
			return t.Start, t.End
		} else if open == 0 {
			operands, at = operands+1, t.Start
		}
		if t.Kind == syntax.Open || t.Kind == syntax.Let {
			open++
		} else if t.Kind == syntax.Close || t.Kind == syntax.In {
			open--
		}
	}
	if operands != 2 {
		return 0, 0
	}
	return at, at
}
