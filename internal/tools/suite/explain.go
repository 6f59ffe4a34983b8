package suite

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/driver/inspect"
	"github.com/dgoim/dgoimc/internal/tools/suspects"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// This file is for --explain. It runs each test a second time, after its verdict, and so cannot change that.

// A Diagnosis says where the tests of one sheet point to.
type Diagnosis struct {
	Submission string `json:"submission,omitempty"`

	// The first failure that has an explanation.
	File        string `json:"file,omitempty"`
	Line        int    `json:"line,omitempty"`
	Explanation string `json:"explanation,omitempty"`

	Suspects []suspects.Suspect `json:"suspects,omitempty"`
}

// An evaluation is what a test ran.
type evaluation struct {
	*scope
	sides []driver.Source
	fails bool // the test is "test fails:"
}

// trace runs a test again that has ended with some status. It returns nil if that is too large for the inspector.
func (e *evaluation) trace(b *budget.Budget, status Status) *inspect.Trace {
	sides := e.sides
	if len(sides) == 1 && !e.fails {
		sides = append(sides, trueTerm)
	}
	trace, err := driver.Trace(b, sides, driver.Tracing{
		Suspected: func(file string) bool { return len(e.files) == 0 || slices.Contains(e.files, file) },
		Eta:       e.Rules.Eta,
		Explain:   status != Pass,
		Brief:     status == Pass || status == Limit,
	})
	if err != nil {
		return nil
	}
	return &trace
}

// A doctor makes the Diagnosis of the sheet that is being filled.
type doctor struct {
	Diagnosis
	spectrum suspects.Spectrum
}

func (d *doctor) add(r Result) {
	trace := *r.trace
	d.spectrum.Add(trace, r.Status == Pass)
	if d.Explanation == "" && trace.Explanation != "" {
		d.File, d.Line, d.Explanation = r.File, r.Line, clip(trace.Explanation)
	}
	d.Submission = r.Submission
}

// finish returns the diagnosis, or nil if there is nothing to say, and starts again.
func (d *doctor) finish() *Diagnosis {
	const mostSuspects = 5
	found, ranked := d.Diagnosis, d.spectrum.Ranked()
	*d = doctor{}
	found.Suspects = ranked[:min(len(ranked), mostSuspects)]
	if found.Explanation == "" && len(ranked) == 0 {
		return nil
	}
	return &found
}

// String returns the explanation, and then a line for each suspect.
func (d *Diagnosis) String() string {
	var text strings.Builder
	if d.Explanation != "" {
		heading := oneLine(fmt.Sprintf("How the test at %s:%d went wrong:", d.File, d.Line))
		fmt.Fprintln(&text, printable(heading+"\n"+d.Explanation))
	}
	if len(d.Suspects) > 0 {
		fmt.Fprintln(&text, "Suspects, most likely first:")
	}
	for _, s := range d.Suspects {
		fmt.Fprintln(&text, oneLine(clip(s.String())))
	}
	return text.String()
}
