package repl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// recognise says what a normal form is equal to, apart from the input itself.
func (s *Session) recognise(b *budget.Budget, form *readback.Form, input string) (equals []string) {
	if n := form.Numeral(); n >= 0 {
		equals = append(equals, "the numeral "+strconv.Itoa(n))
	}
	names := s.Reading.NamesOf(b, form)
	return append(equals, slices.DeleteFunc(names, func(name string) bool { return name == strings.TrimSpace(input) })...)
}
