package lockstep

import (
	"bufio"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/runtime/exact"
)

// A Report describes a run in which every check held.
type Report struct {
	Size   uint64 // of the term
	Steps  uint64 // of the SAM
	Counts *exact.Stats
	Ended  bool // at a weak head normal form, and not at a limit

	// Further is the rest of the way to the normal form, of which the paper's bounds do not speak.
	Further struct {
		Steps, Transitions, B uint64
		NormalForm            *named.Term // unless a limit came first
	}
}

// A Bound is an inequality between costs, with its two sides as measured.
type Bound struct {
	Text        string
	Left, Right uint64
	False       bool // in general, though the paper claims it
}

// Holds reports whether the run kept within the bound.
func (b Bound) Holds() bool { return b.Left <= b.Right }

// Bounds returns the paper's bounds, and s ≤ 2b, which corrects one of them.
func (r *Report) Bounds() []Bound {
	b, s := r.Counts.B(), r.Counts.S()
	return []Bound{
		{"s ≤ b", s, b, true},
		{"s ≤ 2b", s, 2 * b, false},
		{"o ≤ 4·size·(5b + 2) + 16b + 4", r.Counts.O(), 4*r.Size*(5*b+2) + 16*b + 4, false},
		{"SAM's o ≤ size·(5b + 2) + 3b + 1", r.Steps - b - s, r.Size*(5*b+2) + 3*b + 1, false},
	}
}

// Write prints the report.
func (r *Report) Write(w io.Writer) error {
	text := bufio.NewWriter(w)
	fmt.Fprintf(text, "SAM steps: %d, transitions: %d", r.Steps, r.Counts.Steps())
	if !r.Ended {
		text.WriteString(", and the run is not over")
	}
	text.WriteString("\nweak simulation: holds\nwell-boxed graph: holds\nhistory is the path from the root: holds\n")
	fmt.Fprintf(text, "size: %d, b: %d, s: %d, o: %d\n\n", r.Size, r.Counts.B(), r.Counts.S(), r.Counts.O())
	table := tabwriter.NewWriter(text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "bound\tleft\tright\tverdict")
	for _, b := range r.Bounds() {
		verdict := "holds"
		if !b.Holds() {
			verdict = "fails: the paper's claim is false"
		}
		fmt.Fprintf(table, "%s\t%d\t%d\t%s\n", b.Text, b.Left, b.Right, verdict)
	}
	table.Flush()
	if f := r.Further; f.Steps > 0 {
		fmt.Fprintf(text, "\non under the λs, SAM steps: %d, transitions: %d, b: %d\n", f.Steps, f.Transitions, f.B)
	}
	if r.Further.NormalForm != nil {
		text.WriteString("normal form: ")
		for token := range r.Further.NormalForm.Tokens(nil) {
			text.WriteString(token.Text)
		}
		text.WriteByte('\n')
	}
	return text.Flush()
}
