// Package steps shows the reduction of a term to its normal form, a term to a line.
package steps

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/cmd/dgoimc/internal/named"
	"github.com/dgoim/dgoimc/frontend"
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
	Unfold     Rule = "unfold"
	Operator   Rule = "operator"
	Substitute Rule = "substitute" // by need, a shared value is copied
)

// DefaultMaxSteps is where a reduction stops unless it is told otherwise.
const DefaultMaxSteps = 1000

// maxNodes bounds a term, and with it the recursion over it.
const maxNodes = 1_000_000

var errTooLarge = &gear.LimitError{Reason: fmt.Sprintf("steps takes terms of up to %d nodes", maxNodes)}

// Options say what to print.
type Options struct {
	Order                  Order
	MaxSteps               uint64 // 0 for no limit
	JSON, LaTeX, Highlight bool
}

type run struct {
	Options
	ctx  context.Context
	out  *bufio.Writer
	root *named.Term

	step uint64
	rule Rule // that led to root
	seen map[[sha256.Size]byte]uint64
}

// Write prints the reduction. After a limit or an error, the last line is where that was met.
func Write(ctx context.Context, w io.Writer, s *frontend.Source, o Options) error {
	if len(s.Term.Nodes) > maxNodes {
		return errTooLarge
	}
	root, err := read(s)
	if err != nil {
		return err
	}
	r := &run{Options: o, ctx: ctx, out: bufio.NewWriter(w), root: root, rule: Start, seen: map[[sha256.Size]byte]uint64{}}
	if o.LaTeX {
		r.out.WriteString("\\begin{align*}\n")
	}
	if o.Order == Need {
		err = (&need{r, map[*named.Variable]*named.Term{}, map[*named.Variable]*named.Variable{}}).normalise(root)
	} else {
		err = r.textbook(o.Order)
	}
	if err == nil {
		err = r.before("", nil)
	}
	if o.LaTeX {
		r.out.WriteString("\n\\end{align*}\n")
	}
	return cmp.Or(err, r.out.Flush())
}

// before prints the present term, which is about to take a step at redex, if any.
func (r *run) before(rule Rule, redex *named.Term) error {
	t, nodes := r.root, 0
	if t.Walk(func(*named.Term) { nodes++ }); nodes > maxNodes {
		return errTooLarge
	} else if r.ctx.Err() != nil {
		return context.Cause(r.ctx)
	}
	if r.Order == Need {
		// A copy that cannot be seen is no step.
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
		return &gear.LimitError{Reason: fmt.Sprintf("step limit of %d reached; raise it with --max-steps", r.MaxSteps)}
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

// shape is equal for terms that differ only in the names of their binders.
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

var arrows = map[Rule]string{Beta: `\to_\beta`, Unfold: "=", Operator: `\to_\delta`, Substitute: "="}

var latex = named.Style{
	Lambda: `\lambda `, Space: `\;`, Let: `\mathbf{let}\ `, In: `\ \mathbf{in}\ `,
	Operator: strings.NewReplacer("*", `\times`, "%", `\bmod`, "==", "=", "!=", `\neq`, "<=", `\leq`, ">=", `\geq`).Replace,
	Name: func(name string) string {
		stem := strings.TrimRight(name, "'")
		if name = strings.ReplaceAll(name, "_", `\_`); utf8.RuneCountInString(stem) > 1 {
			return `\mathit{` + name + "}"
		}
		return name
	},
}

func (r *run) print(t, redex *named.Term) (err error) {
	switch style := named.Plain; {
	case r.JSON:
		line := json.NewEncoder(r.out)
		line.SetEscapeHTML(false)
		err = line.Encode(struct {
			Step uint64 `json:"step"`
			Rule Rule   `json:"rule"`
			Term string `json:"term"`
		}{r.step, r.rule, t.String()})
	case r.LaTeX && r.step == 0:
		_, err = r.out.WriteString("  & " + latex.Spell(t))
	case r.LaTeX:
		_, err = r.out.WriteString(" \\\\\n  " + arrows[r.rule] + "{} & " + latex.Spell(t))
	default:
		if r.Highlight {
			style.Mark, style.Before, style.After = redex, "\x1b[1;4m", "\x1b[0m"
		}
		_, err = r.out.WriteString(style.Spell(t) + "\n")
	}
	return err
}
