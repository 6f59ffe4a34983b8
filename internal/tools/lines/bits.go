package lines

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math/big"
	"strconv"

	"github.com/dgoim/dgoimc/internal/rewrite/reduce"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// In binary λ-calculus a λ and an application take two bits each. A variable takes two, and
// one more for each λ between it and its binder.

// write prints a closed normal form, under level λs, as the gears do. It returns its size in bits.
func write(out *bytes.Buffer, t *reduce.Term, level int) (bits int) {
	switch t.Kind {
	case reduce.Lam:
		out.WriteString(`\x` + strconv.Itoa(level) + ".")
		return 2 + write(out, t.Body, level+1)
	case reduce.App:
		bits = 2 + write(out, t.Fun, level)
		if out.WriteByte(' '); t.Arg.Kind != reduce.Var {
			out.WriteByte('(')
			defer out.WriteByte(')')
		}
		return bits + write(out, t.Arg, level)
	}
	out.WriteString("x" + strconv.Itoa(level-1-int(t.Index)))
	return 2 + int(t.Index)
}

// bitsOf returns the size of a normal form, or "" unless that is pure and closed.
// A part that is shared counts once for each use, but is visited only once.
func bitsOf(b *budget.Budget, form *readback.Form) (json.Number, error) {
	// A spread says where the copies of a part are in the full term: how many there are, and
	// the sum of their depths in λs.
	type spread struct{ copies, depths big.Int }
	spreads, bodies := map[int]*spread{form.Root(): {copies: *big.NewInt(1)}}, map[int]*spread{}
	held := int64(0)
	size := func(s *spread) int64 { return 128 + int64(s.depths.BitLen()/4) }
	add := func(part int, s *spread) {
		if spreads[part] == nil {
			spreads[part] = new(spread)
		} else {
			held -= size(spreads[part])
		}
		to := spreads[part]
		to.copies.Add(&to.copies, &s.copies)
		to.depths.Add(&to.depths, &s.depths)
		held += size(to)
	}
	var bits, n big.Int
	for i := form.Root(); i > 0; i-- {
		s := spreads[i]
		if err := cmp.Or(b.Tick(), b.Holds(held)); err != nil {
			return "", err
		} else if s == nil {
			continue
		}
		delete(spreads, i)
		held -= size(s)
		bits.Add(&bits, n.Lsh(&s.copies, 1))
		switch p := form.Part(i); {
		case p.Fun != 0:
			add(p.Fun, s)
			add(p.Arg, s)
		case p.Body != 0:
			s.depths.Add(&s.depths, &s.copies)
			if add(p.Body, s); p.Name != 0 {
				bodies[p.Name], held = s, held+size(s)
			}
		case p.Index != 0:
			bits.Add(&bits, n.Mul(&s.copies, big.NewInt(int64(p.Index-1))))
		case p.Name != 0:
			// Every copy of the λ has equally many copies of this variable in its body.
			body := bodies[p.Name]
			n.Mul(n.Quo(&s.copies, &body.copies), &body.depths)
			bits.Sub(bits.Add(&bits, &s.depths), &n)
		default:
			return "", nil
		}
	}
	return json.Number(bits.String()), nil
}
