// Package steps prints the reduction of a term to its normal form, one term to a line, as
// plain text, JSON, LaTeX or a proof for elsa. It rewrites a named.Term in place, as one would
// on paper, and does not use the machine. textbook.go has normal and applicative order, and
// need.go has call-by-need.
package steps

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// An Order picks the next redex.
type Order string

const (
	Normal      Order = "normal"      // leftmost outermost
	Applicative Order = "applicative" // leftmost innermost
	Need        Order = "need"        // the machine's
)

// A Rule is a kind of step.
type Rule string

const (
	Start      Rule = "start"
	Beta       Rule = "beta"
	Eta        Rule = "eta"
	Unfold     Rule = "unfold"
	Operator   Rule = "operator"
	Substitute Rule = "substitute" // by need, a shared value is copied
)

// DefaultMaxSteps is where a reduction stops unless it is told otherwise.
const DefaultMaxSteps = 1000

// Options say what to print.
type Options struct {
	Order                  Order
	MaxSteps               uint64 // 0 for no limit
	JSON, LaTeX, Highlight bool

	// These two are not for the order Need.
	Eta   bool // \x.f x becomes f, once no other step is left
	Proof bool // print a block in elsa's notation
}

type run struct {
	Options
	budget *budget.Budget
	out    *bufio.Writer
	latex  latexWriter
	proof  bytes.Buffer // the lines of a proof, which are held back
	root   *named.Term
	show   func(t, redex *named.Term) error // if not nil, it gets each term, which is then not printed
	source int64                            // the bytes that the source and its definitions take

	step uint64
	rule Rule // that led to root
	seen map[[sha256.Size]byte]uint64
}

// Within prints the reduction. After a limit or an error, the last line is where that was met.
func Within(b *budget.Budget, w io.Writer, s *frontend.Source, o Options) error {
	if err := named.Fit(b, "steps", len(s.Term.Nodes), 0); err != nil {
		return err
	}
	root, err := read(b, s)
	if err != nil {
		return err
	}
	// The buffer is flushed after each term, so the time limit cuts only a longer line than this.
	const longLine = 64 << 10
	r := &run{Options: o, budget: b, out: bufio.NewWriterSize(b.Writer(w), longLine), root: root, rule: Start, seen: map[[sha256.Size]byte]uint64{}}
	r.latex.out, r.source = r.out, int64(len(s.Term.Nodes))*named.NodeBytes/4
	if o.Proof {
		return r.prove(s)
	} else if o.Order == Need {
		err = r.byNeed()
	} else {
		err = r.textbook(o.Order)
	}
	if err == nil {
		err = r.before("", nil)
	}
	r.out.Reset(b.Writer(w)) // which forgets a time limit, so that the align* can be closed
	r.latex.end()
	return cmp.Or(err, r.out.Flush())
}

// fit returns an error if the time is up, or there is no room for the term with more nodes.
func (r *run) fit(more int) error {
	const perStep, perDigit = 128, 4 // bytes: of an entry of seen, and of an integer with its text
	nodes, other := more, r.source+perStep*int64(len(r.seen))+2*int64(r.proof.Cap())
	r.root.Walk(func(t *named.Term) {
		nodes, other = nodes+1, other+perDigit*int64(len(t.Decimal))
	})
	return cmp.Or(named.Fit(r.budget, "steps", nodes, other), r.budget.Poll())
}

// before prints the present term, which is about to take a step at redex, if any.
func (r *run) before(rule Rule, redex *named.Term) error {
	if err := r.fit(0); err != nil {
		return err
	}
	t := r.root
	if r.Order == Need {
		// A substitution that would not change the printed term is not shown as a step.
		if rule == Substitute && !r.copyShows(redex) {
			return nil
		}
		t, redex = tidy(t, redex)
	}
	if err := r.print(t, redex); err != nil || rule == "" {
		return err
	}
	key := shape(t)
	if first, again := r.seen[key]; again && r.rule != Substitute {
		return &gear.LimitError{Reason: fmt.Sprintf("the term of step %d comes round again at step %d, so the reduction has no end", first, r.step)}
	} else if r.step == r.MaxSteps && r.MaxSteps > 0 {
		return gear.Limit(fault.Error{Message: fmt.Sprintf("step limit of %d reached", r.MaxSteps), Advice: fault.RaiseSteps})
	}
	r.seen[key], r.step, r.rule = r.step, r.step+1, rule
	return nil
}

// copyShows reports whether a variable of a let is still one when the term is tidy.
func (r *run) copyShows(use *named.Term) bool {
	t, marked := tidy(r.root, use)
	shows := false
	t.Walk(func(let *named.Term) {
		shows = shows || let.Kind == named.Let && marked.Kind == named.Var && marked.Var == let.Var
	})
	return shows
}

// shape returns a hash that is equal for terms that differ only in the names of their binders.
func shape(t *named.Term) [sha256.Size]byte {
	var text []byte
	numbers := map[*named.Variable]int{}
	t.Walk(func(u *named.Term) {
		if u.Kind == named.Lam || u.Kind == named.Let {
			numbers[u.Var] = len(numbers) + 1
		}
		text = binary.AppendVarint(append(text, byte(u.Kind)), int64(numbers[u.Var]))
		if u.Kind == named.Operation {
			text = append(text, byte(u.Origin.Op))
		} else if u.Kind == named.Integer {
			text = append(append(text, u.Digits()...), ';')
		} else if u.Kind == named.Var && numbers[u.Var] == 0 {
			text = fmt.Appendf(text, "%p;", u.Var)
		}
	})
	return sha256.Sum256(text)
}

// escapeJSON is enough for a term's text, which has no control characters.
var escapeJSON = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// print writes a term, and underlines its redex if that is wanted.
func (r *run) print(t, redex *named.Term) error {
	if r.show != nil {
		return r.show(t, redex)
	}
	tokens := func(yield func(named.Token) bool) {
		for token := range t.Tokens(redex) {
			// A write of nothing returns the error of an earlier one.
			if _, err := r.out.Write(nil); err != nil || !yield(token) {
				return
			}
		}
	}
	switch {
	case r.JSON:
		fmt.Fprintf(r.out, `{"step":%d,"rule":%q,"term":"`, r.step, r.rule)
		for token := range tokens {
			escapeJSON.WriteString(r.out, token.Text)
		}
		r.out.WriteString("\"}\n")
	case r.LaTeX:
		r.latex.term(r.rule, tokens)
	default:
		for token := range tokens {
			if r.out.WriteString(token.Text); r.Highlight {
				r.out.WriteString(underline[token.Kind])
			}
		}
		r.out.WriteByte('\n')
	}
	return r.out.Flush()
}

var underline = map[named.TokenKind]string{named.MarkStart: "\x1b[1;4m", named.MarkEnd: "\x1b[0m"}
