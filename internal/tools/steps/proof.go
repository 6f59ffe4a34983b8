package steps

import (
	"cmp"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// proofArrows start the lines of a proof.
var proofArrows = map[Rule]string{Start: "  ", Beta: "  =b> ", Eta: "  =e> ", Unfold: "  =d> "}

// prove prints the reduction as a file for elsa: the definitions that the term needs, and a
// block. The block is an "eval" if it reaches the normal form, and otherwise a "conf". That
// is known only at the end, so the lines are held back.
func (r *run) prove(s *frontend.Source) error {
	for n := range s.Term.Needed {
		if n.Kind == term.Prim && s.Term.Origins[n.A].Op != ground.Fail {
			return s.Advise(n.Pos, "elsa's notation has no integers or operators", fault.ChurchNumbers)
		}
	}
	needed := neededBy(r.root)
	names := nameForElsa(r.root, needed)
	r.show = func(t, redex *named.Term) error {
		if err := r.addLine(proofArrows[r.rule], t); err != nil || !names.avoidCapture(t, redex) {
			return err
		}
		return r.addLine("  =a> ", t)
	}
	for _, x := range needed {
		if err := r.addLine("let "+x.Name+" = ", x.Definition); err != nil {
			return err
		}
	}
	if r.proof.Len() > 0 {
		r.proof.WriteByte('\n')
	}
	definitions, keyword := r.proof.Len(), "eval"
	err := r.textbook(r.Order)
	if err == nil {
		err = r.before("", nil)
	}
	if err != nil {
		keyword = "conf"
	}
	if r.proof.Len() == definitions {
		return err
	}
	text := r.proof.Bytes()
	r.out.Write(text[:definitions])
	r.out.WriteString(keyword + " steps :\n")
	r.out.Write(text[definitions:])
	return cmp.Or(err, r.out.Flush())
}

// neededBy returns the defined names that a term needs, each after those that it uses.
// A definition that another of the same name hides gets primes.
func neededBy(root *named.Term) (all []*named.Variable) {
	seen, taken := map[*named.Variable]bool{}, map[string]bool{}
	var visit func(t *named.Term)
	visit = func(t *named.Term) {
		if x := t.Var; t.Kind == named.Var && !seen[x] && (x.Free || x.Definition != nil) {
			for seen[x] = true; taken[x.Name]; {
				x.Name += "'"
			}
			if taken[x.Name] = true; !x.Free {
				x.Definition.Walk(visit)
				all = append(all, x)
			}
		}
	}
	root.Walk(visit)
	return all
}

// addLine adds a whole line to the proof, unless it would take the output past its limit.
func (r *run) addLine(start string, t *named.Term) error {
	before := r.proof.Len()
	r.proof.WriteString(start)
	for token := range t.Tokens(nil) {
		r.proof.WriteString(strings.Replace(token.Text, ".", " -> ", 1))
		_, tooLong := r.budget.Aside().Spend(r.proof.Len() + len("\n\nconf steps :\n"))
		if err := cmp.Or(tooLong, r.budget.Holds(int64(r.proof.Len()))); err != nil {
			r.proof.Truncate(before)
			return err
		}
	}
	return r.proof.WriteByte('\n')
}
