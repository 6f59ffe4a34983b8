package lockstep

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/internal/rewrite/sam"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// readBack goes on from an answer to the normal form. Each further question is put to both
// machines alike: a λ is applied to a constant, and the arguments of a constant come in turn.
func (c *checker) readBack() error {
	type hole struct {
		*named.Term
		stands *sam.Variable
	}
	var normal named.Term
	var waiting []hole
	variables := map[*sam.Variable]*named.Variable{}
	for at := &normal; ; {
		g, value := c.dgoim.Graph, c.sam.Focus
		top := g.Words[graph.Result]
		var b graph.Builder
		if value.Kind == named.Lam {
			x := c.sam.Fresh(c.sam.Stem(value.Var))
			variables[x], x.Free = &named.Variable{Name: c.sam.Stem(value.Var)}, true
			*at = named.Term{Kind: named.Lam, Var: variables[x], Body: new(named.Term)}
			at, c.sam.Focus = at.Body, &sam.Term{Kind: named.App, Fun: value, Arg: &sam.Term{Var: x, Value: ground.Value{Int: int64(len(variables))}}}
			b.Start(&g, graph.Result)
			b.Apply(0)
			app := g.Above(graph.Result)
			g.Link(app.Fun, top)
			b.Start(&g, app.Arg)
			b.Atom(uint32(len(variables)), 0)
		} else {
			head := value
			for ; head.Kind == named.Stuck; at = at.Fun {
				*at = named.Term{Kind: named.App, Fun: new(named.Term), Arg: new(named.Term)}
				waiting = append(waiting, hole{at.Arg, head.Arg.Var})
				head = c.sam.Context[slices.IndexFunc(c.sam.Context, func(l sam.Layer) bool { return l.Var == head.Fun.Var })].Term
			}
			if at.Var = variables[head.Var]; len(waiting) == 0 {
				c.report.Further.NormalForm = &normal
				return nil
			}
			next := waiting[len(waiting)-1]
			at, waiting = next.Term, waiting[:len(waiting)-1]
			// The answer stays, as a substitution that nothing uses, and so do its arguments.
			kept, contraction, cut := c.sam.Fresh("done"), g.Add(graph.Contraction, 0), g.Add(graph.Cut, 0)
			c.sam.Context = append(c.sam.Context, sam.Layer{Kind: sam.Substitution, Var: kept, Term: value})
			c.sam.Focus, c.binders[kept] = &sam.Term{Var: next.stands}, contraction
			g.Link(contraction+graph.Out, cut+graph.Other)
			g.Link(cut+graph.Out, top)
			b.Start(&g, graph.Result)
			b.Variable(c.binders[next.stands], 0)
		}
		c.dead += int64(len(c.dgoim.Graph.Words)/graph.NodeWords-1) - c.dgoim.Nodes()
		c.steps, c.sam.Value = c.steps+c.dgoim.Stats().Steps(), false
		if err := c.start(&g); err != nil {
			return err
		}
		err := c.lockstep()
		further := &c.report.Further
		further.Transitions, further.B = further.Transitions+c.dgoim.Stats().Steps(), further.B+c.dgoim.Stats().B()
		if err != nil {
			return err
		}
	}
}
