package strategy

import (
	"errors"
	"fmt"

	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/passes"
)

// full returns the error that says that the graph has outgrown MaxNodes, if err is one.
func full(err error) (f *exact.Full) {
	if err != nil {
		errors.As(err, &f)
	}
	return f
}

// switchOver hands the run from the rewriting machine to the passes-only one.
func (m *Machine) switchOver() (err error) {
	if m.passing, err = passes.After(m.rewriting, m.config); err != nil {
		return m.explain(err)
	}
	m.passing.Record(exact.Switch)
	return nil
}

// tracedSwitch is switchOver for Run, where the Switch counts against MaxSteps and is traced.
func (m *Machine) tracedSwitch() error {
	err := m.config.CheckSteps(m.rewriting.Stats().Steps())
	if err == nil {
		err = m.switchOver()
	}
	if err == nil && m.config.Trace != nil {
		m.config.Trace(exact.Switch)
	}
	return err
}

// explain adds advice to the error of something that the passes-only machine cannot do.
func (m *Machine) explain(err error) error {
	var unsupported *passes.Unsupported
	if !errors.As(err, &unsupported) {
		return err
	}
	parts := fault.Error{Place: unsupported.At, Message: err.Error()}
	if m.config.MaxNodes == 0 {
		parts.Advice, parts.Cause = fault.OtherStrategy, err
		return &parts
	}
	parts.Message += fmt.Sprintf(", and the graph has outgrown %d nodes", m.config.MaxNodes)
	parts.Advice = fault.RaiseNodes
	return gear.Limit(parts)
}

// Gear returns the machine as a gear.
func (m *Machine) Gear() gear.Gear {
	if m.passing == nil && m.config.MaxNodes == 0 {
		return m.rewriting.Gear()
	}
	return switching{m, m.rewriting.Gear()}
}

// A switching gear uses the rewriting machine until its graph is too large, which may happen
// in the middle of an Ask, and the passes-only machine from then on.
type switching struct {
	m         *Machine
	rewriting gear.Gear
}

func (s switching) Ask(first uint32, n int) (gear.Answer, error) {
	if s.m.passing == nil {
		a, err := s.rewriting.Ask(first, n)
		f := full(err)
		if f == nil {
			return a, err
		}
		if err := s.m.tracedSwitch(); err != nil {
			return a, err
		}
		if f.Asked {
			n = 0
		}
	}
	a, err := s.m.passing.Ask(first, n)
	return a, s.m.explain(err)
}

func (s switching) Feed(bytes bool) error {
	if s.m.passing != nil {
		return s.m.explain(new(passes.Unsupported))
	}
	return s.rewriting.Feed(bytes)
}

func (s switching) Apply(arg ground.Value) error {
	if s.m.passing != nil {
		return errors.New("passes alone cannot add an argument to the graph; give it in Config.Arguments")
	}
	return s.rewriting.Apply(arg)
}

func (s switching) Drop() {
	if s.m.passing != nil {
		s.m.passing.Drop()
	} else {
		s.rewriting.Drop()
	}
}

func (s switching) Close() { s.rewriting.Close() }
