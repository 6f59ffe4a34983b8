package lines

import (
	"bytes"
	"encoding/json"
	"math/big"
	"strconv"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/internal/reduce"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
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

// bitsOf returns the size of a printed normal form, or "" unless that is pure and closed.
// A part that --shared has made a let counts once for each use, but is visited only once.
func bitsOf(b *budget.Budget, text []byte) (json.Number, error) {
	s := compiler.Text("the normal form", string(text))
	s.NoPrelude = true
	parsed, err := s.Within(b).Parse(nil)
	if err != nil || len(parsed.Term.Free) > 0 || len(parsed.Term.Origins) > 1 {
		return "", err
	}
	// A spread says where the copies of a node are in the full term: how many there are, and
	// the sum of their depths in λs. Spreads share their integers, and only the
	// totals of a let change.
	type spread struct{ copies, depths *big.Int }
	type visit struct {
		ref term.Ref
		spread
		let bool // ref is a let whose scope has been visited, and its value is next
	}
	t, one := parsed.Term, big.NewInt(1)
	binders, isLet := make([]spread, len(t.Binders)), make([]bool, len(t.Binders))
	var nodes, indices, part big.Int
	held := int64(0)
	for todo := []visit{{ref: t.Root, spread: spread{one, new(big.Int)}}}; len(todo) > 0; {
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if err := b.Tick(); err != nil {
			return "", err
		}
		switch n := t.Nodes[v.ref]; {
		case v.let:
			if uses := binders[t.Nodes[n.A].A]; uses.copies.Sign() > 0 {
				todo, held = append(todo, visit{ref: n.B, spread: uses}), held+int64(uses.depths.BitLen()/4)
			}
			if err := b.Holds(held); err != nil {
				return "", err
			}
			continue
		case n.Kind == term.App && t.Nodes[n.A].Kind == term.Lam:
			lam := t.Nodes[n.A]
			binders[lam.A], isLet[lam.A] = spread{new(big.Int), new(big.Int)}, true
			todo = append(todo, visit{ref: v.ref, let: true}, visit{ref: lam.B, spread: v.spread})
			continue
		case n.Kind == term.Var && isLet[n.A]:
			uses := binders[n.A]
			uses.copies.Add(uses.copies, v.copies)
			uses.depths.Add(uses.depths, v.depths)
			continue
		case n.Kind == term.Var:
			// Every copy of the binder has equally many copies of this variable in its body.
			body := binders[n.A]
			part.Quo(v.copies, body.copies)
			indices.Sub(indices.Add(&indices, v.depths), part.Mul(&part, body.depths))
		case n.Kind == term.Lam:
			binders[n.A] = spread{v.copies, new(big.Int).Add(v.depths, v.copies)}
			todo, held = append(todo, visit{ref: n.B, spread: binders[n.A]}), held+int64(v.depths.BitLen()/8)
		default:
			todo = append(todo, visit{ref: n.B, spread: v.spread}, visit{ref: n.A, spread: v.spread})
		}
		nodes.Add(&nodes, v.copies)
	}
	return json.Number(indices.Add(&indices, nodes.Lsh(&nodes, 1)).String()), nil
}
