package fused

import (
	"cmp"

	"github.com/dgoim/dgoimc/runtime/gear"
)

// A bit or a pair of the output may be any function that behaves as one. This file finds that
// out with probes, as read-back would, but without leaving the gear. Whatever fails here is
// left as it was, and read-back then asks again and reports the fault. That would repeat an
// effect, so a program with effects always takes the slower way.

// ownProbe is a number that read-back never uses. Probes with it differ by their last word.
const ownProbe = gear.Operator - 1

// applyToProbes evaluates a value applied to n new probes. It leaves the result in m.node,
// and returns the last word of the first probe, or 0 if it did nothing.
func (m *Machine) applyToProbes(root *uint32, n uint32) (first uint32, err error) {
	if m.probes == 0 && m.hasEffects() || m.probes == noProbes {
		m.probes = noProbes
		return 0, nil
	} else if err := m.room(); err != nil {
		return 0, err
	}
	m.probes = m.probes%(noProbes/2) + 2
	first = m.probes
	m.push(stop)
	for ; n > 0; n-- {
		m.push(m.make(probe, ownProbe, first+n-1))
	}
	m.node = *root
	if err = m.run(&m.node); err == nil {
		err = m.room()
	}
	return first, err
}

// noProbes stands in Machine.probes once probing has been given up.
const noProbes = 1<<32 - 1

func (m *Machine) isProbe(record, serial uint32) bool {
	r := m.h.At(record)
	return r[0] == probe && r[1] == ownProbe && r[2] == serial
}

// makePair replaces a value by a plain pair, if it behaves as one.
func (m *Machine) makePair(root *uint32) error {
	if header := m.h.At(*root)[0]; header == False || !isFunction(header) {
		return nil
	}
	z, err := m.applyToProbes(root, 1)
	if z == 0 || err != nil {
		return err
	}
	if outer := m.h.At(m.node); outer[0] == stuck {
		if inner := m.h.At(m.resolve(outer[1])); inner[0] == stuck && m.isProbe(m.resolve(inner[1]), z) {
			*root = m.make(Pair, inner[2], outer[2])
			return nil
		}
	}
	m.probes = noProbes // or each pair of another kind would be evaluated twice
	return nil
}

// probeBit reads a bit.
func (m *Machine) probeBit(root *uint32) (b byte, ok bool, err error) {
	if m.h.At(*root)[0]&Lazy != 0 { // force, without the call
		m.push(stop)
		if err := m.run(root); err != nil {
			return 0, false, err
		}
	}
	if b, ok = m.digit(*root); ok || !isFunction(m.h.At(*root)[0]) {
		return b, ok, nil
	}
	x, err := m.applyToProbes(root, 2)
	switch {
	case x == 0 || err != nil:
		return 0, false, err
	case m.isProbe(m.node, x):
		return 0, true, nil
	}
	return 1, m.isProbe(m.node, x+1), nil
}

// probeOctet reads a list of eight bits.
func (m *Machine) probeOctet(root *uint32) (value byte, ok bool, err error) {
	for range 8 {
		if err = m.force(root); err == nil && m.h.At(*root)[0] != Pair {
			err = m.makePair(root)
		}
		if err != nil || m.h.At(*root)[0] != Pair {
			return 0, false, err
		}
		m.push(m.h.At(*root)[2])
		*root = m.h.At(*root)[1]
		b, ok, err := m.probeBit(root)
		if err = cmp.Or(err, m.room()); err != nil {
			return 0, false, err
		} else if *root, value = m.take(), value<<1|b; !ok {
			return 0, false, nil
		}
	}
	end, ok, err := m.probeBit(root) // the empty list is the second boolean
	return value, ok && end == 1, err
}
