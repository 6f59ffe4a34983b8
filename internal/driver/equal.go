package driver

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver/equality"
	"github.com/dgoim/dgoimc/internal/optimise"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// A Comparison says how Equal compares. The zero value decides β-equality.
type Comparison struct {
	Eta  bool         // \x.f x equals f
	Note func(string) // if not nil, it is told of likely slips
}

// A Difference is the first place where two normal forms part. In its terms, _ stands for
// a subterm that is not shown.
type Difference struct {
	Place       string // what they have in common, with □ for the place
	Left, Right string // the heads of what each has there
}

func (d *Difference) String() string {
	return fmt.Sprintf("at:    %s\nleft:  %s\nright: %s", d.Place, d.Left, d.Right)
}

// Equal decides whether two terms with no effects are equal, and returns nil if they are.
// Free variables are constants. It compares head by head and keeps sharing, so it builds no
// normal form. Terms with no normal form are equal if a short search finds a common reduct.
// After an error, which may be a limit, the answer is unknown.
func Equal(limits *budget.Budget, a, b Source, c Comparison) (_ *Difference, err error) {
	defer asError(&err)
	var terms [2]*term.Term
	for i, s := range []Source{a, b} {
		parsed, err := s.parse(true, syntax.Setting{Budget: limits})
		if err != nil {
			return nil, err
		}
		for n := range parsed.Term.Needed {
			if n.Kind == term.Prim && parsed.Term.Origins[n.A].Op.IsEffect() {
				return nil, parsed.ErrorAt(n.Pos, "a term with an effect cannot be compared")
			}
		}
		for i := 0; c.Note != nil && i < len(parsed.Notes); i++ {
			c.Note(parsed.Notes[i])
		}
		terms[i] = parsed.Term
	}
	both := equality.Pair(terms[0], terms[1])
	if both == nil {
		return nil, nil
	}
	joined, err := frontend.TranslateWithin(limits, both)
	if err != nil {
		return nil, err
	}
	start, err := interpreted(limits, joined, optimise.Options{OnlyBeta: true})
	if err != nil {
		return nil, err
	}
	constants, search := both.Free, equality.NewSearch(limits, both, c.Eta)
	host := comparer{&call{Handler: effect.Handler{Constants: constants, MaxMemory: limits.Heap()}, Budget: limits}, search}
	g, err := start(host, limits.Heap())
	if err != nil {
		return nil, err
	}
	defer g.Close()
	parting, err := g.(*fused.Machine).Compare(c.Eta)
	if errors.Is(err, gear.ErrLoop) || errors.Is(err, gear.ErrMemory) {
		err = cmp.Or(search.Run(), err)
	}
	if errors.Is(err, equality.ErrJoined) {
		return nil, nil
	} else if errors.Is(err, gear.ErrLoop) {
		err = &gear.LimitError{Reason: "a part of a term loops, and so has no head to compare"}
	}
	if parting == nil || err != nil {
		return nil, err
	}
	place, left, right := equality.Describe(parting, constants)
	return &Difference{place, left, right}, nil
}

// A comparer is the gear.Host of Equal.
type comparer struct {
	*call
	search *equality.Search
}

func (c comparer) Poll() error { return cmp.Or(c.call.Poll(), c.search.Run()) }
