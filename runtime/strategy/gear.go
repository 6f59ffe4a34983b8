package strategy

import (
	"errors"
	"fmt"

	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/passes"
)

// Gear returns the machine as a gear.
func (m *Machine) Gear() gear.Gear {
	if m.passing == nil {
		return m.rewriting.Gear()
	}
	return explaining{m.passing, m}
}

// An explaining gear adds advice to the errors of passes.
type explaining struct {
	gear.Gear
	m *Machine
}

func (e explaining) Ask(first uint32, n int) (gear.Answer, error) {
	a, err := e.Gear.Ask(first, n)
	return a, e.m.explain(err)
}

func (e explaining) Feed(bytes bool) error { return e.m.explain(e.Gear.Feed(bytes)) }

// explain adds advice to the error of something that the passes-only machine cannot do.
func (m *Machine) explain(err error) error {
	var unsupported *passes.Unsupported
	if err == nil || !errors.As(err, &unsupported) {
		return err
	}
	parts := fault.Error{Place: unsupported.At, Message: err.Error()}
	if m.strategy == Hybrid {
		parts.Message += fmt.Sprintf(", and the graph has outgrown %d nodes", m.config.MaxNodes)
		parts.Advice = fault.RaiseNodes
		return gear.Limit(parts)
	}
	if m.strategy == Mixed {
		parts.Message += ", and a redex before this one was declined"
	}
	parts.Advice, parts.Cause = fault.OtherStrategy, err
	return &parts
}
