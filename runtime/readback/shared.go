package readback

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"sync"

	"github.com/dgoim/dgoimc/runtime/gear"
)

// minShared is the size of a subterm that is worth a let.
const minShared = 5

// A sharer prints a normal form with its repeated subterms as lets. A de Bruijn index
// changes with its depth, and a let must not, so it gives each subterm of the Form a twin
// with named variables, called a part. A value that the gear has had before is not read again.
type sharer struct {
	*Printer
	writer
	stack    []reading       // the unfinished ones, above one that takes the whole term
	known    map[int]reading // by id
	lambdas  map[ref]ref     // the part for each closed or placed λ
	levels   []ref           // of each λ, by its number
	openings []opening       // by level, from 1
	parts    []ref           // each after those that it holds
	uses     map[ref]int32   // of each part
}

// A reading is a subterm where it was met.
type reading struct {
	node, part, depth ref
	number            ref // if it is a λ
	id                int // by which the gear knows it, or -1
}

// An opening is a λ that is being read. It notes how many λs had been opened at the last
// use of its variable, and the largest such count in its range of a Fenwick tree.
type opening struct{ number, used, usedInRange ref }

// Shared prints the normal form with its repeated parts as lets, and returns a function
// for its full size, in variables, λs and applications. That gives nil at a limit.
func (p *Printer) Shared() (size func() *big.Int, _ error) {
	_, count, err := p.Share()
	return func() *big.Int { n, _ := count(); return n }, err
}

// Share is Shared, but it also returns the form, with named variables, and its function says
// which limit was reached.
func (p *Printer) Share() (_ *Form, size func() (*big.Int, error), _ error) {
	s := &sharer{
		Printer: p, writer: writer{names: map[ref]string{}}, stack: []reading{{}}, levels: []ref{0},
		openings: []opening{{}}, known: map[int]reading{}, lambdas: map[ref]ref{}, uses: map[ref]int32{},
	}
	s.Form = newForm(s.close)
	if err := s.read(); err != nil {
		return nil, func() (*big.Int, error) { return nil, err }, err
	}
	named := *s.Form
	named.root = s.stack[0].part
	return &named, sync.OnceValues(s.size), s.print()
}

func (s *sharer) bytes() int64 {
	return s.Form.bytes() + 64*int64(len(s.stack)+len(s.levels)+len(s.parts)+len(s.known))
}

func (s *sharer) check() error { return cmp.Or(s.budget.Tick(), s.budget.Holds(s.bytes())) }

func (s *sharer) read() (err error) {
	identifier, _ := s.gear.(gear.Identifier)
	for ; s.root == 0 && err == nil; err = cmp.Or(err, s.check()) {
		r, probes := reading{id: -1, depth: s.level}, 0
		if s.stack[len(s.stack)-1].number > 0 {
			probes = 1
		} else if identifier != nil {
			if r.id, err = identifier.Identify(); err != nil {
				return err
			}
		}
		if before, ok := s.known[r.id]; ok {
			if s.gear.Drop(); s.nodes[before.part].reach > 0 && before.depth != r.depth {
				before.node = s.node(shifted, before.part, 0)
			}
			s.stack = append(s.stack, reading{part: before.part, id: -1})
			err = s.finish(before.node)
			continue
		}
		var a gear.Answer
		if a, err = s.gear.Ask(s.first+uint32(s.level)-1, probes); err != nil {
			return err
		} else if a.Function {
			r.number = ref(len(s.levels))
			s.levels, s.openings = append(s.levels, s.level+1), append(s.openings, opening{number: r.number})
		} else if r.part = s.head(s.Printer, &a); s.nodes[r.part].tag == variable {
			r.part = s.node(bound, s.openings[1+a.Probe-s.first].number, 0)
			s.use(r.part)
		}
		s.stack = append(s.stack, r)
		err = s.add(s.Printer, &a)
	}
	return err
}

// close finishes the top reading, whose node is n, and adds its part to the one below.
func (s *sharer) close(n ref) error {
	r := s.stack[len(s.stack)-1]
	if r.node, s.stack = n, s.stack[:len(s.stack)-1]; r.number > 0 {
		s.openings = s.openings[:len(s.openings)-1]
		reach := s.usedSince(r.number)
		if reach > 0 {
			n = s.node(placed, n, s.openings[len(s.openings)-1].number)
		}
		if s.lambdas[n] == 0 {
			s.lambdas[n] = s.node(binder, r.part, r.number)
			s.nodes[s.lambdas[n]].reach = reach
		}
		r.part = s.lambdas[n]
	}
	if _, seen := s.uses[r.part]; !seen {
		s.uses[r.part], s.parts = 0, append(s.parts, r.part)
	}
	if s.use(r.part); r.id >= 0 {
		s.known[r.id] = r
	}
	if outer := &s.stack[len(s.stack)-1]; outer.part == 0 {
		outer.part = r.part
	} else {
		outer.part = s.node(application, outer.part, r.part)
	}
	return s.check()
}

// use notes that the innermost free variable of a part occurs here.
func (s *sharer) use(part ref) {
	if level, now := int(s.levels[s.nodes[part].reach]), ref(len(s.levels)); level > 0 && level < len(s.openings) {
		for s.openings[level].used = now; level < len(s.openings); level += level & -level {
			s.openings[level].usedInRange = now
		}
	}
}

// usedSince returns the innermost open λ whose variable was used after another λ was
// opened, or 0. A set of free variables for each part would tell the same, in quadratic space.
func (s *sharer) usedSince(number ref) ref {
	for level := len(s.openings) - 1; level > 0; level-- {
		if o := s.openings[level]; o.used > number {
			return o.number
		} else if o.usedInRange <= number {
			level -= level&-level - 1
		}
	}
	return 0
}

// inside returns a part's body or its arguments, and its size without them.
func (s *sharer) inside(part ref) (parts []ref, own int64) {
	if body, _ := s.as(binder, part); body != 0 {
		return []ref{body}, 1
	}
	terms := s.spine(part)
	return terms[1:], int64(len(terms))
}

// lets names each part that is used twice and is not small. It returns them by the
// number of the λ that they stand in, which is the innermost that they need.
func (s *sharer) lets() (_ map[ref][]ref, err error) {
	s.uses[s.stack[0].part] = 1
	for i := len(s.parts) - 1; i >= 0 && err == nil; i, err = i-1, s.budget.Tick() {
		parts, _ := s.inside(s.parts[i])
		for _, inner := range parts {
			s.uses[inner] += min(s.uses[s.parts[i]], 1)
		}
	}
	prefix, lets, small := "t", map[ref][]ref{}, make([]uint8, len(s.nodes))
	for slices.ContainsFunc(s.constants, func(c string) bool {
		return len(c) > len(prefix) && c[:len(prefix)] == prefix && c[len(prefix)] <= '9'
	}) {
		prefix += "_"
	}
	for _, part := range s.parts {
		if err = cmp.Or(err, s.budget.Tick()); err != nil {
			return nil, err
		}
		parts, size := s.inside(part)
		for _, inner := range parts {
			size += int64(small[inner])
		}
		if small[part] = uint8(min(size, minShared)); s.uses[part] > 1 && size >= minShared {
			scope := s.nodes[part].reach
			s.names[part], lets[scope] = prefix+strconv.Itoa(len(s.names)+1), append(lets[scope], part)
		}
	}
	return lets, nil
}

func (s *sharer) print() error {
	lets, err := s.lets()
	if err != nil {
		return err
	}
	prefix := BinderPrefix(s.constants)
	body := func(part, number ref) {
		s.later(phrase{text: " in "[:4*min(len(lets[number]), 1)], term: part})
		for i := len(lets[number]) - 1; i >= 0; i-- {
			let := lets[number][i]
			s.later(phrase{text: []string{"let ", "; "}[min(i, 1)] + s.names[let] + " = ", term: let, inFull: true})
		}
	}
	variable := func(n ref) string {
		if number, _ := s.as(bound, n); number != 0 {
			return string(appendName(nil, prefix, uint32(s.levels[number])))
		}
		return ""
	}
	body(s.stack[0].part, 0)
	return s.write(s.out, s.budget, variable, func(n ref) string {
		inner, number := s.as(binder, n)
		s.levels[number], s.depth = ref(s.depth), s.depth+1 // a let may have moved it out
		body(inner, number)
		return string(appendName([]byte{'\\'}, prefix, uint32(s.levels[number]))) + "."
	})
}

// size adds up the sizes of the parts. Each may have as many bits as there are parts, so
// after its last use its space is used again.
func (s *sharer) size() (size *big.Int, err error) {
	sizes, spare, held := map[ref]*big.Int{}, []*big.Int(nil), s.bytes()
	for _, part := range s.parts {
		if s.uses[part] == 0 {
			continue
		} else if size = new(big.Int); len(spare) > 0 {
			size, spare = spare[len(spare)-1], spare[:len(spare)-1]
		}
		parts, own := s.inside(part)
		held -= 8 * int64(cap(size.Bits()))
		sizes[part] = size.SetInt64(own)
		for _, inner := range parts {
			size.Add(size, sizes[inner])
			if s.uses[inner]--; s.uses[inner] == 0 {
				spare = append(spare, sizes[inner])
				delete(sizes, inner)
			}
			err = cmp.Or(err, s.budget.Tick())
		}
		if held += 8 * int64(cap(size.Bits())); err != nil || s.budget.Holds(held) != nil {
			return nil, cmp.Or(err, error(gear.ErrMemory))
		}
	}
	return sizes[s.stack[0].part], nil
}
