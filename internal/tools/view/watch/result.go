package watch

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/tools/view/picture"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/readback"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// This file makes the last frame of a run, which shows the answer.

// conclude completes the frame in which the machine has stopped at a weak head normal form.
func (r *Run) conclude(f *Frame, s strategy.State) error {
	if !s.Rewriting {
		// Passes alone leave the graph as it was, so the answer is read from the token.
		var forest *picture.Forest
		g, port, err := r.machine.WeakHead()
		if err == nil {
			forest, err = r.read(g, picture.Roots{Result: port}, true)
		}
		if errors.As(err, new(*gear.LimitError)) {
			f.Next.Explanation += " The answer is too large to show as a term."
			return r.budget.Poll()
		} else if err != nil {
			return err
		}
		answer := *f.Scene
		answer.Text, f.Scene = forest.Text(nil), &answer
		answer.Text.Spans = nil // they are of another graph
		f.Next.Explanation = "The token has found the answer, a weak head normal form. Passes change no graph, so the term shown is read from its stacks."
	}
	if !f.Text.Normal {
		flag := "To go on to the normal form, run dgoimc view with --normal-form"
		if r.options.Strategy.Passes() {
			flag += ", by need or by value"
		}
		f.Next.Explanation += " " + cmp.Or(r.options.GoOn, flag+".")
	}
	return nil
}

// A normalForm is a graph of its own for the parts that the token has read. The machine's
// graph never holds them all, since reading a part takes it away.
type normalForm struct {
	graph    graph.Graph
	builder  graph.Builder
	binders  map[uint32]graph.Addr // the C of each λ, by the constant that stood for its variable
	complete bool

	taken map[string]bool // the names that a λ must not hide
	tried map[string]int  // by stem: how many numbered names are taken
}

func newNormalForm(program *graph.Graph, definitions []Definition) *normalForm {
	n := &normalForm{
		graph:   graph.Graph{Sites: []graph.Site{{}}, Names: []string{""}},
		binders: map[uint32]graph.Addr{}, taken: map[string]bool{}, tried: map[string]int{},
	}
	n.builder.Start(&n.graph, n.graph.Add(graph.Root, 0)+graph.Out)
	for _, name := range program.Constants {
		n.taken[name] = true
	}
	for _, d := range definitions {
		n.taken[d.Name] = true
	}
	for _, o := range program.Origins {
		n.taken[o.Op.String()] = true
	}
	return n
}

// freshName returns a name for a λ: its own, or else that with a number.
func (n *normalForm) freshName(stem string) string {
	name := stem
	for n.taken[name] {
		n.tried[stem]++
		name = stem + strconv.Itoa(n.tried[stem]+1)
	}
	n.taken[name] = true
	return name
}

func (n *normalForm) addLambda(constant uint32, name string) {
	g := &n.graph
	g.Sites, g.Names = append(g.Sites, graph.Site{Name: uint32(len(g.Names))}), append(g.Names, name)
	n.binders[constant] = n.builder.Lambda(uint32(len(g.Sites) - 1))
}

// addHead adds a variable or a constant that is applied to the next args parts.
func (n *normalForm) addHead(constant uint32, args int) {
	for range args {
		n.builder.Apply(0)
	}
	if c, bound := n.binders[constant]; bound {
		n.builder.Variable(c, 0)
	} else {
		n.builder.Atom(constant, 0)
	}
}

// addLeaf adds a value of g if it is a constant or an integer, and reports whether it was.
func (n *normalForm) addLeaf(g *graph.Graph, s graph.Shape) bool {
	switch s.Form {
	case graph.Constant:
		n.addHead(s.Number, 0)
	case graph.Integer:
		n.builder.Integer(g.Number(g.Words[s.Node+graph.In]), 0)
	default:
		return false
	}
	return true
}

// resultFrame shows the whole normal form, with the token back on the result edge.
func (r *Run) resultFrame() (*Frame, error) {
	g := &r.result.graph
	g.Constants, g.Origins = r.graph.Constants, r.graph.Origins
	roots, explanation := picture.Roots{Result: graph.Result}, "This is the whole normal form."
	if names := r.resultNames(); len(names) > 0 {
		roots.Title, explanation = names[0], picture.Printable("This is the whole normal form. It equals "+strings.Join(names, ", ")+".")
	}
	forest, err := r.read(g, roots, true)
	if err != nil {
		return nil, err
	}
	top := g.Words[graph.Result]
	return &Frame{
		Scene: &Scene{Picture: picture.Arrange(forest, nil), Text: forest.Text(nil), Size: forest.Size},
		Marks: picture.Marks{Token: picture.ID{At: top}, Up: true},
		Step:  r.Stats().Steps(), Next: Next{exact.Stop.String(), End, explanation}, Ahead: picture.ID{At: graph.Node(top)},
	}, nil
}

// resultNames returns the numeral and the definitions that the normal form equals, as the REPL
// does. A limit only makes the list shorter.
func (r *Run) resultNames() (names []string) {
	m, err := exact.New(&r.result.graph, exact.Config{Host: r.host, MaxMemory: r.budget.Heap()})
	if err != nil {
		return nil
	}
	form, err := readback.New(m.Gear(), bufio.NewWriter(io.Discard), r.graph.Constants, r.budget.Heap()).Within(r.budget.Aside()).Read(true)
	if err != nil {
		return nil
	}
	if n := form.Numeral(); n >= 0 {
		names = append(names, "the numeral "+strconv.Itoa(n))
	}
	if u := r.source.Reading.Unit; u != nil {
		names = append(names, driver.Source{With: u, NoPrelude: u.NoPrelude}.NamesOf(r.budget, form)...)
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "main" })
}
