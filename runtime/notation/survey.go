package notation

import (
	"errors"

	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A survey holds what the printer must know before it starts: the shared terms, and the
// variables to rename.
type survey struct {
	g       *graph.Graph
	outer   []graph.Addr        // the C nodes outside the term, each after those it needs
	renamed map[graph.Addr]bool // the C nodes that cannot keep their source name

	inScope map[graph.Addr]bool     // the C nodes of the λs around the walk
	holders map[string][]graph.Addr // those of them that keep each name, innermost last
	owner   map[string]graph.Addr   // the one outer C node that keeps each name
}

// constantOwner owns the names of constants. It is the Root's address, so no C's.
const constantOwner graph.Addr = 0

func surveyTerm(g *graph.Graph, port graph.Addr) (*survey, error) {
	s := &survey{
		g:       g,
		renamed: map[graph.Addr]bool{},
		inScope: map[graph.Addr]bool{},
		holders: map[string][]graph.Addr{},
		owner:   map[string]graph.Addr{},
	}
	for _, name := range g.Constants {
		s.owner[name] = constantOwner
	}

	// Depth first: a C stays on the stack until all that it needs is listed.
	const started, listed = 1, 2
	state := map[graph.Addr]uint8{}
	todo, err := s.walk(port, nil)
	for len(todo) > 0 && err == nil {
		c := todo[len(todo)-1]
		if state[c] == 0 {
			state[c] = started
			if value, ok := sharedBy(g, c); ok {
				todo, err = s.walk(value, todo)
			}
			continue
		}
		todo = todo[:len(todo)-1]
		if state[c] == started {
			state[c] = listed
			s.outer = append(s.outer, c)
		}
	}
	for _, c := range s.outer {
		if s.owner[sourceName(g, c)] == constantOwner {
			s.renamed[c] = true
		}
	}
	return s, err
}

// sharedBy returns the port under the term that c is cut against. There is none
// if c still belongs to a λ, and then its variable is simply free.
func sharedBy(g *graph.Graph, c graph.Addr) (port graph.Addr, ok bool) {
	cut := graph.Node(g.Words[c+graph.Out])
	return cut + graph.Out, g.Kind(cut) == graph.Cut
}

// A shape is a graph.Shape, with what an operation or an integer is called.
type shape struct {
	graph.Shape
	op   ground.Op
	word string
}

// above is like Graph.Above, but presents a stuck application as an ordinary one. The machine
// puts the parts of a stuck application behind C nodes that are not in the source, so those
// are skipped unless they are shared.
func above(g *graph.Graph, port graph.Addr) shape {
	s := shape{Shape: g.Above(port)}
	switch s.Form {
	case graph.Neutral:
		s.Form, s.Fun, s.Arg = graph.Application, unshared(g, s.Fun), unshared(g, s.Arg)
	case graph.Operation:
		s.op = g.Origin(s.Node).Op
		s.word = s.op.String()
	case graph.Integer:
		s.word, _ = g.Number(g.Words[s.Node+graph.In]).Digits(nil)
	}
	// A stuck operator is a constant with two arguments.
	if s.Form == graph.Application {
		if inner := g.Above(s.Fun); inner.Form == graph.Neutral || inner.Form == graph.Application {
			if inner.Form == graph.Neutral {
				inner.Fun, inner.Arg = unshared(g, inner.Fun), unshared(g, inner.Arg)
			}
			if head := g.Above(inner.Fun); head.Form == graph.Constant && head.Number > graph.Operator {
				s.Form, s.Fun, s.op = graph.Operation, inner.Arg, ground.Op(head.Number-graph.Operator)
				s.word = s.op.String()
			}
		}
	}
	return s
}

func unshared(g *graph.Graph, port graph.Addr) graph.Addr {
	if s := g.Above(port); s.Form == graph.Variable && g.Words[s.Binder+graph.Count] == 1 && sourceName(g, s.Binder) == "" {
		if value, ok := sharedBy(g, s.Binder); ok {
			return value
		}
	}
	return port
}

func sourceName(g *graph.Graph, c graph.Addr) string { return g.Names[g.Site(c).Name] }

// walk surveys one term, and pushes the outer C nodes that it uses on needs, the
// leftmost on top.
func (s *survey) walk(port graph.Addr, needs []graph.Addr) ([]graph.Addr, error) {
	for todo := []task{{whole, port}}; len(todo) > 0; {
		t := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if t.role == endScope {
			s.leave(t.at)
			continue
		}
		switch shape := above(s.g, t.at); shape.Form {
		case graph.Variable:
			if !s.inScope[shape.Binder] {
				s.claim(shape.Binder)
				needs = append(needs, shape.Binder)
			}
			if !s.renamed[shape.Binder] {
				s.uncover(sourceName(s.g, shape.Binder), shape.Binder)
			}
		case graph.Constant:
			if int(shape.Number) < len(s.g.Constants) {
				s.uncover(s.g.Constants[shape.Number], constantOwner)
			}
		case graph.Abstraction:
			s.enter(shape.Binder)
			todo = append(todo, task{endScope, shape.Binder}, task{whole, shape.Body})
		case graph.Application:
			todo = append(todo, task{whole, shape.Fun}, task{whole, shape.Arg})
		case graph.Integer, graph.Operation:
			// A binder of the same name would capture it.
			s.owner[shape.word] = constantOwner
			s.uncover(shape.word, constantOwner)
			for _, operand := range [...]graph.Addr{shape.Fun, shape.Arg} {
				if operand != 0 {
					todo = append(todo, task{whole, operand})
				}
			}
		default:
			return nil, errors.New("the value holds input that is not yet read, so it cannot be printed")
		}
	}
	return needs, nil
}

func (s *survey) enter(c graph.Addr) {
	s.inScope[c] = true
	if name := sourceName(s.g, c); name != "" {
		s.holders[name] = append(s.holders[name], c)
	}
}

func (s *survey) leave(c graph.Addr) {
	delete(s.inScope, c)
	if name := sourceName(s.g, c); name != "" && !s.renamed[c] {
		s.holders[name] = s.holders[name][:len(s.holders[name])-1]
	}
}

// claim lets the first outer C of each name keep that name, and marks later ones for renaming.
// A let is recursive, so a second definition of the name could capture its own use of the
// first.
func (s *survey) claim(c graph.Addr) {
	name := sourceName(s.g, c)
	if owner, ok := s.owner[name]; !ok {
		s.owner[name] = c
	} else if owner != c {
		s.renamed[c] = true
	}
}

// uncover renames the λs that hide c's name. Each is renamed once, so the
// survey stays linear.
func (s *survey) uncover(name string, c graph.Addr) {
	holders := s.holders[name]
	for top := len(holders) - 1; top >= 0 && holders[top] != c; top-- {
		s.renamed[holders[top]] = true
		s.holders[name] = holders[:top]
	}
}
