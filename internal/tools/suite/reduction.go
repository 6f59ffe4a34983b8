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

// A normalForm says where a term may have no redex.
type normalForm struct {
	name                     string
	underLambda, inArguments bool
}

var (
	strong = normalForm{"normal form", true, true}

	// normalForms are by the letter after the colon in an arrow.
	normalForms = map[string]normalForm{"s": strong, "w": {"weak normal form", false, true}, "h": {"head normal form", true, false}}
)

// An arrow is one step of a block, as it is written.
type arrow struct {
	stepKind
	letters  string
	reversed bool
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

// reduction makes a test of a block.
func (f *file) reduction(block syntax.Span, written syntax.Reduction) Test {
	place := Result{File: f.Name, Line: f.lineOf(block.Start), Test: clip(written.Keyword + " " + written.Name)}
	return Test{Result: place, check: func(b *budget.Budget, r *Result) error {
		wrong, err := f.checkReduction(b, written)
		if wrong != "" && err == nil {
			r.Status, r.Message = Fail, clip(wrong)
		}
		return err
	}}
}

// checkReduction returns what is wrong with a block, or "".
func (f *file) checkReduction(b *budget.Budget, written syntax.Reduction) (wrong string, err error) {
	last, err := f.stage(b, written.Terms[0])
	if err != nil {
		return "", err
	}
	for i, span := range written.Arrows {
		text := string(f.Text[span.Start:span.End])
		a, ok := parseArrow(text)
		if !ok {
			return "", f.errorAt(span.Start, "there is no step %s; the steps are =a> =b> =d> =e> =n> =p> =*> =n*> =p*> =~>, "+
				"with :s, :w or :h before the > to check a normal form, and <b= <e= <n= <p= <*= <n*= <p*=", text)
		}
		next, err := f.stage(b, written.Terms[i+1])
		if err != nil {
			return "", err
		}
		where := fmt.Sprintf("%s:%d: step %d, %s,", f.Name, f.lineOf(span.Start), i+1, text)
		if wrong, err = a.check(b, last, next); err != nil {
			return "", fault.Labelled(where+" was not decided", err)
		} else if wrong != "" {
			return where + " " + wrong, nil
		}
		last = next
	}
	if redex := strong.redexIn(last.tree); redex != nil && written.Keyword == "eval" {
		line := f.lineOf(written.Terms[len(written.Arrows)].End)
		return fmt.Sprintf("%s:%d: the last term is not in normal form; go on, or write conf for eval\nredex: %s", f.Name, line, redex), nil
	}
	return "", nil
}

// stage reads a term of a block. Its free names are constants, even those that the prelude has.
func (f *file) stage(b *budget.Budget, span syntax.Span) (s stage, err error) {
	s.source = f.source(f.Code, span)
	s.source.NoPrelude, s.source.FullLaziness = true, false
	parsed, err := f.parse(b, s.source, span.Start)
	if err != nil {
		return s, err
	}
	for n := range parsed.Term.Needed {
		if n.Kind == term.Prim && parsed.Term.Origins[n.A].Op.IsOperator() {
			return s, parsed.ErrorAt(n.Pos, `a reduction has no step for an operator; use a "test:" comment`)
		}
	}
	s.tree, err = steps.ReadTerm(b, parsed)
	return s, err
}

// check returns what is wrong with a step between two terms, or "".
func (a arrow) check(b *budget.Budget, from, to stage) (wrong string, err error) {
	if a.reversed {
		from, to = to, from
	}
	if a.form.name != "" {
		if redex := a.form.redexIn(to.tree); redex != nil {
			return fmt.Sprintf("does not end in %s\nredex: %s", a.form.name, redex), nil
		}
	}
	var hint string
	if a.letters == "~" || (a.letters == "*" || a.letters == "n*") && strong.redexIn(to.tree) == nil {
		// A term reduces to a normal form, in normal order too, just if it equals it. The machine decides that fastest.
		d, err := driver.Equal(b, from.source, to.source, driver.Comparison{})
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
		if r.Equal(t, to) || a.rule.Unfolding && r.Same(t, to) {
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

// redexIn returns the leftmost outermost redex that keeps a term from the normal form, or nil.
func (form normalForm) redexIn(root *named.Term) *named.Term {
	entered := map[*named.Variable]bool{}
	isLambda := map[*named.Variable]bool{} // for the defined names that have been followed
	var lambda func(t *named.Term) bool
	lambda = func(t *named.Term) bool {
		if t.Kind != named.Var || t.Var.Definition == nil {
			return t.Kind == named.Lam
		} else if _, known := isLambda[t.Var]; !known {
			isLambda[t.Var] = false
			isLambda[t.Var] = lambda(t.Var.Definition)
		}
		return isLambda[t.Var]
	}
	for todo := []*named.Term{root}; len(todo) > 0; {
		t := todo[len(todo)-1]
		switch todo = todo[:len(todo)-1]; {
		case t.Kind == named.App && lambda(t.Fun):
			return t
		case t.Kind == named.App && form.inArguments:
			todo = append(todo, t.Arg, t.Fun)
		case t.Kind == named.App:
			todo = append(todo, t.Fun)
		case t.Kind == named.Lam && form.underLambda:
			todo = append(todo, t.Body)
		case t.Kind == named.Var && t.Var.Definition != nil && !entered[t.Var]:
			entered[t.Var], todo = true, append(todo, t.Var.Definition)
		}
	}
	return nil
}
