package compiler

import (
	"context"
	"time"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// A Comparison says how Equal compares. The zero value decides β-equality, with no timeout.
type Comparison struct {
	Eta       bool  // \x.f x equals f
	MaxMemory int64 // in bytes; by default most of the machine's
	Timeout   time.Duration
	Note      func(string) // if not nil, it is told of likely slips
}

// A Difference is the first place where two normal forms part. In its terms, _ stands for
// a subterm that is not shown.
type Difference struct {
	Place       string // what they have in common, with □ for the place
	Left, Right string // the heads of what each has there
}

func (d *Difference) String() string { return (*driver.Difference)(d).String() }

// Equal decides whether two terms with no effects are equal, and returns nil if they are.
// Free variables are constants. It compares head by head and keeps sharing, so it builds no
// normal form. Terms with no normal form are equal if a short search finds a common reduct.
// After an error, which may be a limit, the answer is unknown. Like Eval, it lets a term
// import any file.
func Equal(ctx context.Context, a, b Source, c Comparison) (*Difference, error) {
	limits := budget.New(ctx, budget.Limits{Time: c.Timeout, Memory: c.MaxMemory})
	d, err := driver.Equal(limits, a.forDriver(), b.forDriver(), driver.Comparison{Eta: c.Eta, Note: c.Note})
	return (*Difference)(d), err
}
