package lines

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/headroom"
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
	line    int
	status  string      // normal, diverges, limit or error
	term    *held       // or nil
	bits    json.Number // or empty
	message string      // or empty
}

// addTo adds v to a batch as a line of JSON. A term may be long, so it goes a piece at a time.
func (v verdict) addTo(b *batch) {
	b.add(fmt.Appendf(nil, `{"line":%d,"status":"%s"`, v.line, v.status))
	if v.term != nil {
		b.add([]byte(`,"term":"`))
		for piece := range v.term.pieces {
			b.add(escape(string(piece)))
		}
		b.add([]byte(`"`))
	}
	if v.bits != "" {
		b.add([]byte(`,"bits":` + v.bits))
	}
	if v.message != "" {
		b.add(fmt.Appendf(nil, `,"message":"%s"`, escape(v.message)))
	}
	b.add([]byte("}\n"))
}

// escape returns text as it stands between the quotes of a JSON string.
func escape(text string) []byte {
	var quoted bytes.Buffer
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	encoder.Encode(text) // which cannot fail on a string
	return quoted.Bytes()[len(`"`) : quoted.Len()-len("\"\n")]
}

// judge adds the verdict on a line to its batch, unless the line has no term.
func (j Job) judge(b *batch, line int, text string, out *held) {
	v := verdict{line: line, status: "normal"}
	s, _ := j.source(line, text)
	switch err := j.normalise(s, &v, out); {
	case err == nil:
	case isBlank(text):
		return
	case errors.Is(err, reduce.ErrDiverges):
		v = verdict{line: line, status: "diverges"}
	default:
		v = verdict{line: line}
		v.status, v.message = j.count(b, line, err)
	}
	v.addTo(b)
}

// normalise fills in a verdict's term and bits.
func (j Job) normalise(s driver.Source, v *verdict, out *held) error {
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
			v.bits = json.Number(strconv.Itoa(write(&out.last, normal, 0)))
			if j.Options.As == "none" {
				return nil
			}
			v.term = out
			_, err := b.Spend(out.last.Len() + 1)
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
		v.term = out
	}
	if several || effects { // the output is more than one normal form
		return nil
	} else if form == nil { // it was decoded, or was too large to keep in full
		if o.As == "" {
			headroom.Release(b, b.Heap()) // the form that was given up
		}
		o.IO, o.As, o.WHNF, o.Shared = "term", "", false, true
		form, err = driver.Normalise(b.Aside(), s, driver.Evaluation{Options: o, ExactFirst: true})
		if err != nil {
			return err
		}
	}
	v.bits, err = bitsOf(b, form)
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
