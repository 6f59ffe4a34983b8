package suite

import (
	"bytes"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// checkRules returns a refusal if a term needs a definition of the student's that breaks a rule.
func (s *scope) checkRules(parsed *frontend.Source) error {
	if len(s.files) == 0 {
		return nil
	}
	t := parsed.Term
	for i := 0; s.Rules.NoRecursion && i < len(t.Definitions); i++ {
		if d := t.Definitions[i]; d.Group != nil && s.isStudents(parsed, d.Start) {
			how := "itself"
			if d.Group.Size > 1 {
				how = "itself through other definitions"
			}
			const message = "%.80s refers to %s, which --no-recursion forbids; use a fixed-point combinator"
			return refusal{parsed.ErrorAt(d.Start, message, d.Name, how)}
		}
	}
	for i := 0; s.Rules.Pure && i < len(t.Nodes); i++ {
		if what := impurity(parsed, t.Nodes[i]); what != "" && s.isStudents(parsed, t.Nodes[i].Pos) {
			return refusal{parsed.ErrorAt(t.Nodes[i].Pos, "this is %s, which --pure forbids; use only functions", what)}
		}
	}
	return nil
}

// impurity says what a node was written as, if that is no part of the pure λ-calculus.
func impurity(parsed *frontend.Source, n term.Node) string {
	if n.Kind == term.Prim {
		switch op := parsed.Term.Origins[n.A].Op; {
		case op == ground.Literal:
			return "an integer"
		case op.IsOperator():
			return "an operator"
		}
	}
	switch text, offset := parsed.Reading.Locate(n.Pos); {
	case bytes.HasPrefix(text[offset:], []byte(`"`)):
		return "a string"
	case bytes.HasPrefix(text[offset:], []byte("`")):
		return "a character"
	}
	return ""
}
