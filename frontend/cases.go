package frontend

import (
	"cmp"
	"fmt"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A function that is defined by cases, as in Haskell, would parse: 0 can name a parameter,
// and a later definition hides an earlier one. This file refuses it.

// refuseCases checks each top-level definition of a unit against the one before it.
func refuseCases(u *syntax.Unit, m *meter) error {
	for i := 1; i < len(u.Definitions); i++ {
		if err := secondCase(u.Definitions[i-1], u.Definitions[i], m); err != nil {
			return err
		}
	}
	return nil
}

// secondCase returns an error if two definitions in a row are meant as the cases of one function.
func secondCase(a, b *syntax.Definition, m *meter) error {
	if a.Name != b.Name {
		return nil
	}
	if err := cases(m.scan(a.Unit, a.Start, a.Body), m.scan(b.Unit, b.Start, b.Body)); err != nil {
		return cmp.Or(writtenReduction(a, m), writtenReduction(b, m), err)
	}
	return nil
}

// writtenReduction returns an error if a definition has a second "=" that starts a line. It is
// then a term with the steps of its reduction under it, and no case of a function.
func writtenReduction(d *syntax.Definition, m *meter) error {
	s := m.scan(d.Unit, d.Body, d.End)
	for end, t := d.Body, s.Next(); t.Kind != syntax.EOF && t.Kind != syntax.Let; end, t = t.End, s.Next() {
		if t.Kind == syntax.Equals && s.Line > end {
			return unitFile(d.Unit).leadingEquals(t.Start)
		}
	}
	return nil
}

// cases is given scanners at the names of two definitions in a row. It returns an error if
// they define one name with as many parameters, and differ where one has a constant.
func cases(a, b syntax.Scanner) error {
	name := a.Next()
	if string(a.Text(name)) != string(b.Text(b.Next())) {
		return nil
	}
	var constant syntax.Token
	x, y := a.Next(), b.Next()
	for ; x.Kind == syntax.Name && y.Kind == syntax.Name; x, y = a.Next(), b.Next() {
		switch first, second := string(a.Text(x)), string(b.Text(y)); {
		case first == second || constant.End > 0:
		case isPattern(first):
			constant = x
		case isPattern(second):
			constant = y
		}
	}
	if constant.End == 0 || x.Kind != y.Kind {
		return nil
	}
	word := string(a.Unit.Code[constant.Start:constant.End])
	return errorIn(a.Unit, constant.Start, `a definition has no cases, so "%.40s" would only name a parameter; %s`, word, caseAdvice(string(a.Text(name)), word))
}

func isPattern(word string) bool {
	return ground.IsNumeral(word) || word == "true" || word == "false" || word == "nil"
}

// caseAdvice says how a function tests its argument for a constant.
func caseAdvice(function, constant string) string {
	switch constant {
	case "true", "false":
		return fmt.Sprintf("write one definition that applies the boolean, as in %.40s b = b ifTrue ifFalse", function)
	case "nil":
		return fmt.Sprintf("write one definition that tests the list, as in %.40s xs = null xs ifEmpty otherwise", function)
	}
	return fmt.Sprintf("write one definition that tests with ==, as in %.40s n = (n == %.40s) ifEqual otherwise", function, constant)
}
