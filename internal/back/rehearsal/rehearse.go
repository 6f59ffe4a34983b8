package rehearsal

import (
	"math/rand/v2"
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// Each round gives the program an input of one of these lengths. A program may take a time
// that is exponential in that length, or may do little until it is large.
var lengths = [...]int{6, 20, 80, 600}

const stepsPerRound = 8000

// someInteger is what the program gets from an effect.
const someInteger = 12

// Run rehearses a program for about so many steps of the machine.
func Run(limits *budget.Budget, p *block.Program, steps int) (*Trace, error) {
	if len(p.Statics) >= steps { // setting up would take longer than the rehearsal
		return nil, nil
	}
	t, rounds := new(Trace), 1
	if p.IO == "bits" || p.IO == "bytes" {
		rounds = max(steps/stepsPerRound, len(lengths)) // a parser may reject most inputs at once
	} else if len(p.Origins) > 1 {
		rounds = len(lengths)
	}
	for round := 0; round < rounds && steps > len(p.Statics); round++ {
		if err := limits.Poll(); err != nil {
			return nil, err
		}
		m := machine{p: p, trace: t, fuel: steps / max(min(rounds, len(lengths))-round, 1), runs: 1, random: *rand.NewPCG(uint64(round), 0)}
		steps -= m.fuel
		m.read(m.load(), lengths[round%len(lengths)])
		m.note(Other)
		steps += max(m.fuel, 0) - len(p.Statics)
	}
	return t.Thinned(make([]int32, len(t.events))), nil
}

// load makes the static records, and returns the program.
func (m *machine) load() *record {
	m.statics = make([]record, len(m.p.Statics))
	for i, r := range m.p.Statics {
		s := &m.statics[i]
		if s.block, s.number = r.Block, r.Value; r.Block == block.Primitive {
			s.number = int64(m.p.Origins[r.Origin].Op)
		}
		for _, field := range r.Fields {
			s.fields = append(s.fields, &m.statics[field.Index])
		}
	}
	return &m.statics[m.p.Main]
}

// read applies the program to an input, and evaluates all of its result.
func (m *machine) read(program *record, length int) {
	switch m.p.IO {
	case "bits":
		bits := make([]*record, length)
		for i := range bits {
			bits[i] = &m.statics[m.random.Uint64()>>63]
		}
		m.push(m.list(bits...))
	case "bytes":
		m.push(m.text(length))
	}
	m.push(slices.Repeat([]*record{{block: probe}}, m.p.Constants)...)
	argument := &record{block: block.Integer, number: int64(length)}
	for m.unread = []*record{program}; len(m.unread) > 0 && m.fuel > 0; m.fuel-- {
		last := len(m.unread) - 1
		next := m.unread[last]
		m.unread = m.unread[:last]
		value := m.evaluate(next)
		if m.note(Other); value == nil {
			return
		}
		switch {
		case value.block == block.Pair:
			m.unread, argument = append(m.unread, value.fields[1], value.fields[0]), nil
		case slices.Contains([]block.ID{probe, block.True, block.False, block.Integer, block.Primitive}, value.block):
		case argument != nil && len(m.p.Origins) > 1 && !m.streams():
			m.push(argument) // a function in a program with integers most likely wants one
			m.unread = append(m.unread, value)
		default:
			m.push(slices.Repeat([]*record{{block: probe}}, m.wanted(value))...)
			m.unread = append(m.unread, value)
		}
	}
}

func (m *machine) streams() bool { return m.p.IO == "bits" || m.p.IO == "bytes" }

// wanted returns how many arguments a function takes at once.
func (m *machine) wanted(f *record) int {
	if f.block == partial || m.p.Blocks[f.block].Params == 0 {
		return m.p.Blocks[f.fields[0].block].Params - (len(f.fields) - 1)
	}
	return m.p.Blocks[f.block].Params
}

func (m *machine) list(elements ...*record) *record {
	list := &m.statics[block.False]
	m.fuel -= len(elements) / 2
	for _, element := range slices.Backward(elements) {
		list = &record{block: block.Pair, fields: []*record{element, list}}
	}
	return list
}

// text returns a list of bytes that looks like lines of words, numbers and punctuation.
func (m *machine) text(length int) *record {
	const alphabet = "abcdefghijklmnopqrstuvwxyzaeiouT0123456789()(),.+      \n\n\n"
	bytes := make([]*record, length)
	for i := range bytes {
		b, bits := alphabet[m.random.Uint64()%uint64(len(alphabet))], make([]*record, 8)
		for k := range bits {
			bits[k] = &m.statics[b>>(7-k)&1]
		}
		bytes[i] = m.list(bits...)
	}
	return m.list(bytes...)
}
