package lines

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"strconv"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/rewrite/reduce"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// A verdict is what --json prints for a term.
//
// Each term is first reduced by substitution for a short while. That either proves that it has
// no normal form, or for most small terms finds one sooner than a gear could be started. The
// other terms are run as without --json.
type verdict struct {
	Line    int         `json:"line"`
	Status  string      `json:"status"` // normal, diverges, limit or error
	Term    *string     `json:"term,omitempty"`
	Bits    json.Number `json:"bits,omitempty"`
	Message string      `json:"message,omitempty"`
}

// judge returns the verdict on a line as JSON, or nil if the line has no term. It may use out for that.
func (j Job) judge(b *batch, line int, text string, out *bytes.Buffer) []byte {
	v := verdict{Line: line, Status: "normal"}
	s, _ := j.source(text)
	switch err := j.normalise(s, &v, out); {
	case err == nil:
	case isBlank(text):
		return nil
	case errors.Is(err, reduce.ErrDiverges):
		v = verdict{Line: line, Status: "diverges"}
	default:
		v = verdict{Line: line}
		v.Status, v.Message = j.count(b, line, err)
	}
	out.Reset()
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	encoder.Encode(v) // which cannot fail on strings and numbers
	return bytes.TrimSuffix(out.Bytes(), []byte("\n"))
}

// normalise fills in a verdict's term and bits.
func (j Job) normalise(s driver.Source, v *verdict, out *bytes.Buffer) error {
	o := j.Options
	o.JSON = false // which would ask for the exact gear's counts
	if o.As == "" || o.As == "none" {
		o.IO, o.As, o.Shared = "term", "", o.Shared || o.As == "none"
	}
	b := o.Budget(context.Background())
	parsed, err := s.Parse(b, nil)
	if err != nil {
		return err
	}
	// With arguments, or several terms on the line, what is run is not the term that was parsed.
	several := parsed.Reading.Unit != nil && len(parsed.Reading.Unit.Terms) > 1
	effects := ground.HasEffects(parsed.Term.Origins)
	if !several && len(o.Arguments) == 0 {
		normal, err := trySubstitution(b, parsed)
		if err != nil {
			return err
		}
		asksForGear := o.Exact || o.Strategy != "" || o.MaxSteps != 0 || o.As != "" || j.Options.Shared
		if normal != nil && !asksForGear {
			if v.Bits = json.Number(strconv.Itoa(write(out, normal, 0))); j.Options.As == "none" {
				return nil
			}
			v.Term = new(out.String())
			_, err := b.Spend(out.Len() + 1)
			return err
		}
	}
	form, err := driver.Normalise(b, s, driver.Evaluation{Options: o, Streams: launch.Streams{Out: out}, ExactFirst: true})
	if errors.Is(err, gear.ErrLoop) && o.As == "" {
		return reduce.ErrDiverges // a value is needed to compute itself
	} else if err != nil {
		return err
	}
	if j.Options.As != "none" {
		v.Term = new(string(bytes.TrimSuffix(out.Bytes(), []byte("\n"))))
	}
	if several || effects { // the output is more than one normal form
		return nil
	} else if form == nil { // it was decoded, or was too large to keep in full
		o.IO, o.As, o.WHNF, o.Shared = "term", "", false, true
		form, err = driver.Normalise(b.Aside(), s, driver.Evaluation{Options: o, ExactFirst: true})
		if err != nil {
			return err
		}
	}
	v.Bits, err = bitsOf(b, form)
	return err
}

// trySubstitution returns reduce.ErrDiverges if it can prove that, or else the normal form if
// that is quick to find, small, pure and closed. Otherwise it returns nothing.
func trySubstitution(b *budget.Budget, parsed *frontend.Source) (normal *reduce.Term, err error) {
	const largest = 2000 // nodes
	for _, fuel := range []int64{3_000, 60_000} {
		if len(parsed.Term.Nodes) > int(fuel) {
			continue
		}
		err = reduce.Within(b, fuel, func(r *reduce.Reducer) { normal = r.Normalise(r.Read(parsed.Term)) })
		if err != reduce.ErrGaveUp {
			break
		} else if reduce.Within(b, fuel, func(r *reduce.Reducer) { r.Refute(r.Read(parsed.Term)) }) == reduce.ErrDiverges {
			return nil, reduce.ErrDiverges
		}
	}
	switch {
	case err == reduce.ErrDiverges:
		return nil, err
	case err != nil || normal == nil || normal.Size() > largest || len(parsed.Term.Free) > 0 || len(parsed.Term.Origins) > 1:
		return nil, nil // if a limit was reached, the run will report it
	}
	return normal, nil
}
