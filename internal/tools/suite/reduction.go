package suite

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/internal/rewrite/reduce"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/internal/tools/steps"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// This file checks the "eval" and "conf" blocks of elsa's notation. Terms are always compared
// up to the names of their binders, so a β-step may rename a binder that would capture.

// A stepKind is what an arrow claims.
type stepKind struct {
	claim string
	rule  reduce.Rule

	single     bool // exactly one step
	any        bool // at any redex, and not only the rule's first
	reversible bool // there is an arrow such as <b= for it
}

// stepKinds are by the letters in the arrow.
var stepKinds = map[string]stepKind{
	"a":  {claim: "a renaming of bound variables"},
	"d":  {claim: "an unfolding or folding of definitions"},
	"~":  {claim: "a reduction to the normal form"},
	"b":  {claim: "one β-step", single: true, any: true, reversible: true},
	"e":  {claim: "one η-step", rule: reduce.Rule{Eta: true, Unfolding: true}, single: true, any: true, reversible: true},
	"n":  {claim: "one step of normal order", rule: reduce.Rule{Unfolding: true}, single: true, reversible: true},
	"p":  {claim: "one step of applicative order", rule: reduce.Rule{Innermost: true, Unfolding: true}, single: true, reversible: true},
	"*":  {claim: "a series of β-steps", rule: reduce.Rule{Unfolding: true}, any: true, reversible: true},
	"n*": {claim: "a series of steps of normal order", rule: reduce.Rule{Unfolding: true}, reversible: true},
	"p*": {claim: "a series of steps of applicative order", rule: reduce.Rule{Innermost: true, Unfolding: true}, reversible: true},
}

// An arrow is one step of a block, as it is written.
type arrow struct {
	stepKind
	letters  string
	reversed bool
	eta      bool       // the normal form is compared up to η
	form     normalForm // that the next term must be in, if it has a name
}

func parseArrow(text string) (a arrow, ok bool) {
	letters, check, checks := strings.Cut(text[1:len(text)-1], ":")
	if letters == "~" {
		a.form = strong
	} else {
		a.form = normalForms[check]
	}
	a.letters, a.reversed = letters, text[0] == '<'
	a.stepKind, ok = stepKinds[letters]
	return a, ok && (!checks || normalForms[check].name != "") && (!a.reversed || a.reversible && !checks)
}

// A stage is one term of a block.
type stage struct {
	source driver.Source
	tree   *named.Term
}

// A chain is a block, and the unit in which it is written.
type chain struct {
	*syntax.Reduction
	unit *syntax.Unit
}

func (c chain) arrowText(i int) string { return string(c.unit.Text[c.Arrows[i].Start:c.Arrows[i].End]) }

// step names the step at an arrow, for a message.
func (c chain) step(i int) string {
	return fmt.Sprintf("%s:%d: step %d, %s,", c.unit.Name, lineOf(c.unit, c.Arrows[i].Start), i+1, c.arrowText(i))
}

// term returns a term of a block. Its free names are constants, even those that the prelude has.
func (s *scope) term(c chain, i int) phrase {
	p := s.phrase(c.unit, c.unit.Code, c.Terms[i])
	p.NoPrelude, p.FullLaziness, p.Fragment.NoEffects = true, false, true
	return p
}

func (s *scope) ends(c chain) []phrase { return []phrase{s.term(c, 0), s.term(c, len(c.Arrows))} }

// reduction makes a test of a block.
func (s *scope) reduction(it item) Test {
	c := chain{it.block, s.Unit}
	return Test{
		Result: Result{File: s.Name, Line: lineOf(s.Unit, it.start), Test: clip(c.Keyword + " " + c.Name)},
		check:  func(b *budget.Budget, _ *Result) error { return s.checkChain(b, c, c.Keyword) },
	}
}

// checkChain returns a refusal if a block is wrong.
func (s *scope) checkChain(b *budget.Budget, c chain, keyword string) error {
	last, err := s.stage(b, s.term(c, 0))
	if err != nil {
		return err
	}
	for i, span := range c.Arrows {
		a, ok := parseArrow(c.arrowText(i))
		if !ok {
			return errorAt(c.unit, span.Start, "there is no step %s; the steps are =a> =b> =d> =e> =n> =p> =*> =n*> =p*> =~>, "+
				"with :s, :w or :h before the > to check a normal form, and <b= <e= <n= <p= <*= <n*= <p*=", c.arrowText(i))
		}
		a.eta = s.Rules.Eta && a.letters == "~"
		next, err := s.stage(b, s.term(c, i+1))
		if err != nil {
			return err
		}
		if wrong, err := a.check(b, last, next); err != nil {
			return fault.Labelled(c.step(i)+" was not decided", err)
		} else if wrong != "" {
			return refuse("%s %s", c.step(i), wrong)
		}
		last = next
	}
	if obstacle := strong.obstacleIn(last.tree); obstacle != "" && keyword == "eval" {
		line := lineOf(c.unit, c.Terms[len(c.Arrows)].End)
		return refuse("%s:%d: the last term is not in normal form; go on, or write conf for eval\n%s", c.unit.Name, line, obstacle)
	}
	return nil
}

func refuse(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }

// stage reads a term of a block.
func (s *scope) stage(b *budget.Budget, p phrase) (stage, error) {
	parsed, err := s.parse(b, p)
	if err != nil {
		return stage{}, err
	}
	for n := range parsed.Term.Needed {
		switch {
		case n.Kind == term.Prim && parsed.Term.Origins[n.A].Op.IsOperator():
			return stage{}, parsed.ErrorAt(n.Pos, `a reduction has no step for an operator; use a "test:" comment`)
		case n.Kind != term.Free:
		case s.isStudents(parsed, n.Pos): // or it could name one of the teacher's constants
			return stage{}, parsed.ErrorAt(n.Pos, "unbound name %.80q", parsed.Term.Free[n.A])
		case s.required[parsed.Term.Free[n.A]]:
			return stage{}, unanswered(parsed, n)
		}
	}
	tree, err := steps.ReadTerm(b, parsed)
	return stage{p.Source, tree}, err
}

// check returns what is wrong with a step between two terms, or "".
func (a arrow) check(b *budget.Budget, from, to stage) (wrong string, err error) {
	if a.reversed {
		from, to = to, from
	}
	if a.form.name != "" {
		if obstacle := a.form.obstacleIn(to.tree); obstacle != "" {
			return fmt.Sprintf("does not end in %s\n%s", a.form.name, obstacle), nil
		}
	}
	var hint string
	if a.letters == "~" || (a.letters == "*" || a.letters == "n*") && strong.obstacleIn(to.tree) == "" {
		// A term reduces to a normal form, in normal order too, just if it equals it. The machine decides that fastest.
		d, err := driver.Equal(b, from.source, to.source, driver.Comparison{Eta: a.eta})
		if d == nil {
			return "", err
		}
		normal, _ := show(b, from.source)
		hint = "the normal form is " + normal
	} else if err := reduce.Within(b, reduce.Unlimited, func(r *reduce.Reducer) {
		hint = a.refute(r, indexed(r, from.tree), indexed(r, to.tree))
	}); err != nil || hint == "" {
		return "", err
	}
	if a.reversed {
		return fmt.Sprintf("is not %s backwards\nfrom %s\n%s", a.claim, clip(from.tree.String()), hint), nil
	}
	return fmt.Sprintf("is not %s\n%s", a.claim, hint), nil
}

// refute returns "" if the step is right, and otherwise says what it could have given.
func (a arrow) refute(r *reduce.Reducer, from, to *reduce.Term) string {
	switch {
	case a.letters == "a" && r.Equal(from, to), a.letters == "d" && r.Same(from, to):
		return ""
	case a.letters == "a" && r.Same(from, to):
		return "the terms differ in their defined names, which takes =d>"
	case a.letters == "a":
		return "it can change only the names of the binders in " + display(from, false)
	case a.letters == "d":
		return "with every name unfolded, it gives " + display(from, true)
	case a.single:
		return a.refuteSingle(r, from, to)
	case a.any && r.Reduces(from, to), !a.any && r.Follows(from, to, a.rule):
		return ""
	}
	const most = 4
	var way []string
	for t := r.Step(from, a.rule); t != nil && len(way) < most; t = r.Step(t, a.rule) {
		way = append(way, display(t, false))
	}
	return couldGive(way)
}

func (a arrow) refuteSingle(r *reduce.Reducer, from, to *reduce.Term) string {
	const most = 6
	var others []string
	for t := range r.Steps(from, a.rule) {
		// As in elsa, a step that asks for a normal form sees through the names of its result.
		if r.Equal(t, to) || (a.rule.Unfolding || a.form.name != "") && r.Same(t, to) {
			return ""
		} else if len(others) < most {
			if text := display(t, false); !slices.Contains(others, text) {
				others = append(others, text)
			}
		}
		if !a.any {
			break
		}
	}
	if len(others) == 0 && !a.rule.Unfolding && r.Step(from, reduce.Rule{Unfolding: true}) != nil {
		return "there is no redex until a name is unfolded with =d>"
	}
	return couldGive(others)
}

func couldGive(terms []string) string {
	if len(terms) == 0 {
		return "there is no redex for it"
	}
	return "it could give " + strings.Join(terms, "\n           or ")
}
