package lower_test

import (
	"bufio"
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/optimise"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// lowered lowers all the blocks of a graph as one group.
func lowered(g *graph.Graph) (*block.Program, lower.Target, map[block.ID]*lower.Code, error) {
	p, err := optimise.Compile(budget.None(), g, optimise.Options{Optimise: true})
	if err != nil {
		return nil, lower.Target{}, nil, err
	}
	var ids []block.ID
	for _, u := range p.Units() {
		ids = append(ids, u.Blocks...)
	}
	target := lower.Target{Allowance: 40, Compiled: true, Has: func(id block.ID) bool { return slices.Contains(ids, id) }}
	all, err := lower.Group(budget.None(), p, nil, target, ids)
	return p, target, all, err
}

func TestCode(t *testing.T) {
	termtest.Rewrites(t, "testdata/code.txtar", func(w *bufio.Writer, g *graph.Graph) error {
		p, target, all, err := lowered(g)
		for _, id := range slices.Sorted(maps.Keys(all)) {
			w.WriteString(all[id].Text(block.NamesOf(p, g), id))
			err = errors.Join(err, all[id].Verify(p, id, target))
		}
		return errors.Join(err, lower.VerifyRoom(all))
	})
}

func TestVerifyFindsBrokenCode(t *testing.T) {
	for name, breakCode := range map[string]func(c *lower.Code, id block.ID){
		"a path with no end":       func(c *lower.Code, _ block.ID) { c.Path = c.Path[:len(c.Path)-1] },
		"a variable that is unset": func(c *lower.Code, _ block.ID) { c.Path = c.Path[1:] },
		"no check for room":        func(c *lower.Code, _ block.ID) { c.ChecksRoom = false },
		"a loop with no check": func(c *lower.Code, id block.ID) {
			c.Path = lower.Path{lower.Jump{Block: id, Args: []lower.Var{1}, Unchecked: true}}
		},
	} {
		p, target, all, err := lowered(termtest.Graph(t, `\f.f (\x.x x f)`))
		if err != nil {
			t.Fatal(err)
		}
		id := p.Statics[p.Main].Block
		breakCode(all[id], id)
		if all[id].Verify(p, id, target) == nil && lower.VerifyRoom(all) == nil {
			t.Errorf("%s passes", name)
		}
	}
}
