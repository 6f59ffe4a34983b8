package inspect

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dgoim/dgoimc/runtime/gear"
)

// This file runs a test. It notes which definitions that evaluates, and explains its failure.

// A Definition is one at the top level of a user's file. It is the same in every program that has it.
type Definition struct {
	Name         string
	File         string
	Line, Column int
}

// A Trace says what one test evaluated.
type Trace struct {
	// Used has the expressions that ran in each definition, as offsets from its start.
	Used map[Definition]map[uint32]bool

	Explanation string       // of the error or the wrong result, if one was asked for and is known
	Named       []Definition // by the explanation, in its order
}

// RunTest evaluates the one or two sides of a test, which must have been started. Like the
// comparison that gave the verdict, it stops at the first difference, error or limit. So the
// trace of a failure has only what was needed to reach that.
func RunTest(sides []*Machine, eta, explain bool) Trace {
	t := Trace{Used: map[Definition]map[uint32]bool{}}
	c := comparison{sides: sides, eta: eta, observing: explain}
	err := c.run()
	// The side that ran more of the user's code is taken to be the result, and the other to be what was expected.
	busiest, most := 0, 0
	for i, m := range sides {
		if n := m.addUses(t.Used); n > most {
			busiest, most = i, n
		}
	}
	m := sides[busiest]
	switch {
	case !explain:
	case err != nil:
		m = c.asked
		t.Explanation = m.Explain(err)
		if errors.As(err, new(*gear.LimitError)) { // what ran at that moment is a matter of chance
			return t
		}
	case len(sides) == 1:
		t.Explanation = m.explainValue("There is no error, and the result is", c.whole)
	case c.difference != nil:
		lead := "Where the sides first differ, the " + [...]string{"left", "right"}[busiest] + " has"
		t.Explanation = m.explainValue(lead, c.difference[busiest])
	}
	for _, def := range m.clues.named {
		if d, ok := m.topLevel(def); ok && !slices.Contains(t.Named, d) {
			t.Named = append(t.Named, d)
		}
	}
	return t
}

// addUses adds the expressions that have run in the user's definitions, and returns their number.
func (m *Machine) addUses(used map[Definition]map[uint32]bool) (count int) {
	isData := map[*expr]bool{}
	for _, c := range m.codes {
		isData[c.body] = c.kind == constructor
	}
	for _, e := range m.exprs {
		if !e.ran {
			continue
		}
		d, ok := m.topLevel(e.def)
		if !ok {
			continue
		}
		if used[d] == nil {
			used[d] = map[uint32]bool{}
		}
		offset := e.pos - e.def.top.pos
		if isData[e] { // a long string is not many expressions
			offset = 0
		}
		used[d][offset] = true
		count++
	}
	return count
}

// topLevel returns the user's top-level definition that holds def, if there is one.
func (m *Machine) topLevel(def *definition) (Definition, bool) {
	if def.top == nil || def.prelude {
		return Definition{}, false
	}
	file, line, column := m.source.Position(def.top.pos)
	return Definition{def.top.name, file, line, column}, true
}

// A comparison reads the normal forms of the sides together, head by head.
type comparison struct {
	sides     []*Machine
	eta       bool // \x.f x equals f
	observing bool // it notes where each value came from

	asked      *Machine      // the latest
	whole      *mismatch     // the value of the first side
	difference *[2]*mismatch // what each side has where they first differ
}

// A part is a subterm that waits on the stack of each side.
type part struct {
	depth  uint32       // how many λs are around it
	around [2]*mismatch // the value that holds it, on each side
}

func (c *comparison) run() error {
	const mostWaiting = 1 << 16 // an endless term may leave ever more
	for todo := []part{{}}; len(todo) > 0 && len(todo) < mostWaiting; {
		p := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		answers, err := c.evaluate()
		if err != nil {
			return err
		}
		values := c.observe(answers, p.around)
		c.whole = cmp.Or(c.whole, values[0])
		last := len(c.sides) - 1
		for ; c.opens(answers[0], answers[last]); p.depth++ {
			if err := c.apply(&answers, p.depth); err != nil {
				return err
			}
		}
		if answers[0] != answers[last] {
			c.difference = new(values)
			return nil
		}
		for range answers[0].Args {
			todo = append(todo, part{p.depth, values})
		}
	}
	return nil
}

// evaluate returns the head of the next part of each side.
func (c *comparison) evaluate() (answers [2]gear.Answer, err error) {
	for i, m := range c.sides {
		c.asked, m.clues.recent.value = m, failure
		if answers[i], err = m.Ask(0, 0); err != nil {
			break
		}
	}
	return answers, err
}

// opens reports whether two heads are compared by applying them to a variable.
func (c *comparison) opens(a, b gear.Answer) bool {
	isVariable := func(a gear.Answer) bool { return !a.Function && a.Probe < gear.Integer }
	return a.Function && b.Function || c.eta && (a.Function && isVariable(b) || b.Function && isVariable(a))
}

// apply applies each head to a variable.
func (c *comparison) apply(answers *[2]gear.Answer, variable uint32) (err error) {
	for i, m := range c.sides {
		c.asked = m
		if answers[i].Function {
			answers[i], err = m.Ask(variable, 1)
		} else { // its arguments are on the stack, with the last at the bottom
			m.values = slices.Insert(m.values, len(m.values)-answers[i].Args, m.object(header(probe, 0), 0, variable))
			answers[i].Args++
			_, err = m.pause(failure)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// observe returns where the values that were just evaluated came from. For the bits of a
// character, it returns the character.
func (c *comparison) observe(answers [2]gear.Answer, around [2]*mismatch) (values [2]*mismatch) {
	if !c.observing || around[0] != nil && around[0].inText {
		return around
	}
	inText := false
	for i, m := range c.sides {
		v := &mismatch{came: m.clues.subject, giver: m.clues.recent.giver}
		if answers[i].Function {
			v.came.char, v.came.isChar = m.asByte(m.values[len(m.values)-1])
			inText = inText || v.came.isChar
		}
		switch {
		case m.user(v.came.maker) != nil:
			v.at, v.site = v.came.maker, v.came.site
		case m.user(v.giver.at) != nil:
			v.at, v.site = v.giver.at, v.giver.site
		case around[i] != nil:
			v.at, v.site = around[i].at, around[i].site
		}
		if around[i] != nil && around[i].came.code != nil && around[i].came.code.isPair() {
			v.cell = new(around[i].came)
		}
		values[i] = v
	}
	for _, v := range values[:len(c.sides)] {
		v.inText = inText
	}
	return values
}
