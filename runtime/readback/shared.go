package readback

import (
	"encoding/binary"
	"math/big"
	"slices"
	"sort"
	"strconv"

	"github.com/dgoim/dgoimc/runtime/gear"
)

// This file reads a normal form as a graph with no cycles, in which equal parts are one.
// A value that the gear has had before is not read again.

const (
	partCost  = 800 // bytes, with the tables
	minShared = 5   // the size of a part that is worth a name
)

// A part is a λ, or else a head and its arguments.
type part struct {
	gear.Answer
	binder *binder // of the λ or of the head
	parts  []*part
	free   []*binder // the outermost first
	number int       // parts come after those that they hold
	small  int       // its size, up to minShared

	uses int
	name string
}

// A binder is one opening of a λ.
type binder struct {
	number, level int
	name          string
	lets          []*part // that need it, and none further in
}

// A reading is a part where it was met. Its shape tells it by de Bruijn index.
type reading struct {
	*part
	shape, level int
}

type sharer struct {
	*Printer
	binders []*binder // by level
	opened  int
	all     []*part
	numbers map[string]int // of shapes, and of the keys of parts
	parts   map[int]*part
	key     []byte
}

func (s *sharer) number(words ...int) int {
	s.key = s.key[:0]
	for _, w := range words {
		s.key = binary.AppendVarint(s.key, int64(w))
	}
	n, ok := s.numbers[string(s.key)]
	if !ok {
		n = len(s.numbers)
		s.numbers[string(s.key)] = n
	}
	return n
}

// Shared prints the normal form with its repeated parts as lets, and returns a function
// for its full size, in variables, λs and applications.
func (p *Printer) Shared() (size func() *big.Int, _ error) {
	s := sharer{Printer: p, numbers: map[string]int{}, parts: map[int]*part{}}
	root, err := s.read()
	if err != nil {
		return nil, err
	}
	return func() *big.Int { return s.size(root) }, s.write(root)
}

func (s *sharer) read() (*part, error) {
	type open struct {
		*part
		id     int
		shapes []int
	}
	var stack []open
	known := map[int]reading{}
	identifier, _ := s.gear.(gear.Identifier)
	for {
		var err error
		top := open{part: new(part), id: -1}
		if last := len(stack) - 1; last >= 0 && stack[last].Function {
			top.Answer, err = s.gear.Ask(s.first+uint32(len(s.binders))-1, 1)
		} else {
			if identifier != nil {
				top.id, err = identifier.Identify()
			}
			if _, ok := known[top.id]; !ok && err == nil {
				top.Answer, err = s.gear.Ask(0, 0)
			}
		}
		if err != nil {
			return nil, err
		} else if s.maxMemory > 0 && int64(len(stack)+len(s.all)+len(known)) > s.maxMemory/partCost {
			return nil, gear.ErrMemory
		}
		done, seen := known[top.id]
		switch level := int(top.Probe - s.first); {
		case seen:
			if s.gear.Drop(); len(done.free) > 0 && done.level != len(s.binders) {
				done.shape = s.number(0, done.number)
			}
		case top.Function:
			s.opened++
			top.binder = &binder{number: s.opened, level: len(s.binders)}
			s.binders = append(s.binders, top.binder)
		case top.Probe >= s.first && top.Probe < s.end:
			top.binder = s.binders[level]
		}
		if !seen {
			stack = append(stack, top)
		}
		for {
			if done.part != nil && len(stack) == 0 {
				return done.part, nil
			}
			o := &stack[len(stack)-1]
			if done.part != nil {
				o.parts, o.shapes = append(o.parts, done.part), append(o.shapes, done.shape)
			}
			if len(o.parts) < o.Args || o.Function && o.parts == nil {
				break
			}
			if done, stack = s.finish(o.part, o.shapes), stack[:len(stack)-1]; o.id >= 0 {
				known[o.id] = done
			}
		}
	}
}

// finish returns the one part that is equal to p.
func (s *sharer) finish(p *part, shapes []int) reading {
	shape, key := []int{1, int(p.Probe), int(p.Value), int(p.Value >> 32)}, []int(nil)
	for _, digit := range []byte(p.Digits) {
		shape = append(shape, int(digit))
	}
	if p.small = 1 + len(p.parts); p.binder != nil {
		p.free, shape = []*binder{p.binder}, []int{2, len(s.binders) - p.binder.level}
	}
	for _, inner := range p.parts {
		p.free, p.small, key = append(p.free, inner.free...), min(p.small+inner.small, minShared+1), append(key, inner.number)
	}
	sort.Slice(p.free, func(i, j int) bool { return p.free[i].number < p.free[j].number })
	p.free = slices.Compact(p.free)
	switch {
	case p.Function:
		s.binders, p.free, p.small = s.binders[:len(s.binders)-1], p.free[:len(p.free)-1], p.small-1
		shape, key = []int{3}, []int{4, s.number(3, shapes[0])}
		if len(p.free) > 0 {
			key = append(key, p.free[len(p.free)-1].number, s.binders[len(s.binders)-1].number)
		}
	case p.binder != nil:
		key = append([]int{5, p.binder.number}, key...)
	default:
		key = append(append([]int{6}, shape...), key...)
	}
	number := s.number(key...)
	if s.parts[number] == nil {
		p.number, s.parts[number], s.all = len(s.all), p, append(s.all, p)
	}
	return reading{s.parts[number], s.number(append(shape, shapes...)...), len(s.binders)}
}

func (s *sharer) size(root *part) *big.Int {
	sizes := make([]*big.Int, len(s.all))
	for i, p := range s.all {
		if sizes[i] = big.NewInt(int64(1 + p.Args)); p.uses == 0 {
			continue
		}
		for _, inner := range p.parts {
			sizes[i].Add(sizes[i], sizes[inner.number])
		}
	}
	return sizes[root.number]
}

func (s *sharer) write(root *part) error {
	root.uses = 1
	for i := len(s.all) - 1; i >= 0; i-- {
		for _, inner := range s.all[i].parts {
			inner.uses += min(s.all[i].uses, 1)
		}
	}
	prefix, top, names := binderPrefix(s.constants), new(binder), 0
	letPrefix := "t"
	for slices.ContainsFunc(s.constants, func(c string) bool {
		return len(c) > len(letPrefix) && c[:len(letPrefix)] == letPrefix && c[len(letPrefix)] <= '9'
	}) {
		letPrefix += "_"
	}
	for _, p := range s.all {
		if scope := top; p.uses > 1 && p.small >= minShared {
			if names++; len(p.free) > 0 {
				scope = p.free[len(p.free)-1]
			}
			p.name, scope.lets = letPrefix+strconv.Itoa(names), append(scope.lets, p)
		}
	}

	// A task is text, and then perhaps a part.
	type task struct {
		text string
		*part
		level          uint32
		define, nested bool
	}
	todo := []task{{text: "\n"}}
	body := func(lets []*part, p *part, level uint32) {
		if todo = append(todo, task{part: p, level: level}); lets != nil {
			todo[len(todo)-1].text = " in "
		}
		for i := len(lets) - 1; i >= 0; i-- {
			todo = append(todo, task{[]string{"let ", "; "}[min(i, 1)] + lets[i].name + " = ", lets[i], level, true, false})
		}
	}
	for body(top.lets, root, 0); len(todo) > 0; {
		t := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		text := t.text
		if t.part != nil && t.nested && t.name == "" && (t.parts != nil || t.Value < 0) {
			text, todo = text+"(", append(todo, task{text: ")"})
		}
		switch {
		case t.part == nil:
		case t.name != "" && !t.define:
			text += t.name
		case t.Function:
			t.binder.name = string(appendName(nil, prefix, t.level))
			text += `\` + t.binder.name + "."
			body(t.binder.lets, t.parts[0], t.level+1)
		default:
			first := len(todo)
			for i := len(t.parts) - 1; i >= 0; i-- {
				todo = append(todo, task{" ", t.parts[i], t.level, false, true})
			}
			switch last := len(todo) - 1; {
			case t.binder != nil:
				text += t.binder.name
			case t.Probe >= gear.Integer && !t.Infix():
				text += t.Word()
			case t.Probe < s.first:
				text += s.constants[t.Probe]
			case last-first > 1:
				text, todo[last-2].text = text+"(", ") "
				fallthrough
			default:
				todo[last].text, todo[last-1].text = "", " "+t.Word()+" "
			}
		}
		if _, err := s.out.WriteString(text); err != nil {
			return err
		}
	}
	return nil
}
