package driver

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver/inspect"
	"github.com/dgoim/dgoimc/internal/output"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// An Inspection asks a run to help find a program's mistakes. With Explain or Profile, the
// program runs on a slower evaluator that tracks where values come from, and that runs only by need.
type Inspection struct {
	// Explain adds lines to an error or a limit of the run. They say what was needed, what
	// came, where that was made, and which definitions led there.
	Explain bool

	// Profile names a file for a profile in the format of pprof. A summary goes to Streams.Err.
	// Both are written however the run ends.
	Profile string

	// Hint is added as a last line to an error that Explain could explain, if that is not set.
	Hint string
}

func (in Inspection) tracks() bool { return in.Explain || in.Profile != "" }

// Check returns an error if the inspection cannot be done in a run with these options.
func (in Inspection) Check(o launch.Options) error {
	flag := "--profile"
	if in.Explain {
		flag = "--explain"
	}
	if conflict := untrackable(o); conflict != "" && in.tracks() {
		return fmt.Errorf("%s conflicts with %s: it has an evaluator of its own, which runs by need and counts no transitions", flag, conflict)
	} else if frontend.HasSourceExtension(in.Profile) {
		return fmt.Errorf("the profile %s has the name of a source file; write --profile OUT FILE", in.Profile)
	}
	return nil
}

// untrackable returns a flag that needs the exact gear or another strategy, or "".
func untrackable(o launch.Options) string {
	if o.Strategy != "" && o.Strategy != string(strategy.Need) {
		return "--strategy " + o.Strategy
	}
	names := []string{"--exact", "--whnf", "--stats", "--trace", "--json", "--max-steps"}
	for i, set := range []bool{o.Exact, o.WHNF, o.Stats, o.Trace, o.JSON, o.MaxSteps != 0} {
		if set {
			return names[i]
		}
	}
	return ""
}

// hinted adds the Hint to an error of a run, if the fault is in the program.
func (in Inspection) hinted(err error, o launch.Options) error {
	if in.Hint == "" || launch.Status(err) != 1 || untrackable(o) != "" || errors.Is(err, launch.ErrInterrupted) ||
		errors.As(err, new(effect.FunctionError)) || fault.Of(err).Kind == fault.Stream {
		return err
	}
	return fmt.Errorf("%w\n%s", err, in.Hint)
}

// runInspected runs a program on the evaluator of package inspect.
func (e Evaluation) runInspected(b *budget.Budget, s Source, parsed *frontend.Source) error {
	in, o, streams := e.Inspection, e.Options, e.Streams
	if err := in.Check(o); err != nil { // the source may state flags too
		return err
	}
	if in.Profile != "" {
		var inputs []fs.FileInfo
		for _, f := range parsed.Files {
			inputs = append(inputs, f.Info)
		}
		err := cmp.Or(output.Check(in.Profile, "--profile", inputs), output.CheckStream(in.Profile, "--profile", streams.In))
		if err != nil {
			return err
		}
	}
	m, err := inspect.New(b, parsed, inspect.Options{Floated: s.FullLaziness, Profiled: in.Profile != ""})
	if err != nil {
		return err
	}
	p := s.gearless(b, parsed)
	p.Watch = e.watch
	p.Fused, p.Constants, parsed.Term = m.Start, parsed.Term.Free, nil
	if err = launch.Within(b, p, o, streams); !m.Started() || launch.Status(err) == 2 {
		return err
	}
	if err != nil && in.Explain {
		text := m.Explain(err)
		err = m.Placed(err)
		if text != "" {
			err = fmt.Errorf("%w\n%s", err, text)
		}
	} else {
		err = in.hinted(err, o)
	}
	if in.Profile == "" {
		return err
	}
	io.WriteString(cmp.Or(streams.Err, io.Discard), m.Summary())
	var data bytes.Buffer
	saveErr := m.WriteProfile(&data)
	if saveErr == nil {
		saveErr = output.Save(in.Profile, data.Bytes(), 0o666)
	}
	return errors.Join(err, saveErr)
}
