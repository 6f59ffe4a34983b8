package compiler

import (
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
)

// Survey parses every definition and term of a source and of its imports, whether or not it
// is used. It is for dgoimc vet. The result lists the parts in its Reading, and is no
// program: it cannot be written or run.
func (s Source) Survey() (*frontend.Source, error) {
	return s.parse(true, syntax.Setting{Budget: s.limits(), Want: syntax.Everything})
}
