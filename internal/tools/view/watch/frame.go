package watch

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"github.com/dgoim/dgoimc/internal/tools/view/picture"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// A Scene is the graph between two rewrites.
type Scene struct {
	*picture.Picture
	Text    *picture.Text
	Size    int // its live nodes, ? nodes included
	Trimmed bool

	doors    map[graph.Addr]int // how many lie on the edge of each occurrence
	premises map[string]int     // by the number of an occurrence's Ax: which premise of its C it is, from 1
}

// A Frame is one state of a run.
type Frame struct {
	*Scene // the same one for as long as the graph is
	picture.Marks
	Step  uint64
	Next  Next
	Ahead picture.ID // the node that the token arrives at
	Focus graph.Addr // the node that stands for the token's place in the term
	Pos   uint32     // of the token, in the source

	Passable bool // under Options.ByHand: the next transition is one that PassAt can decline

	// The stacks have their tops last. History is empty under passes alone, and
	// BoxStack while rewriting.
	History         []Entry
	Stack, BoxStack []string
}

// An Entry of the history is a node, and the edge by which the token entered it.
type Entry struct {
	picture.Glyph
	Node, Edge picture.ID
}

// Frame describes the present state. Its nodes are where they were in the last
// frame that was asked for, as far as they can be.
func (r *Run) Frame() (*Frame, error) {
	if err := r.budget.Poll(); err != nil {
		return nil, err
	}
	if r.result != nil && r.result.complete {
		return r.resultFrame()
	}
	if len(r.roots.Labels) > 0 {
		entered := r.entered()
		r.stale, r.roots.Entered = r.stale || !maps.Equal(entered, r.roots.Entered), entered
	}
	if r.stale {
		if err := r.draw(); err != nil {
			return nil, err
		}
	}
	g, s, t := r.graph, r.machine.State(), r.machine.Next()
	f := &Frame{Scene: r.scene, Step: r.Stats().Steps(), Next: describe(s, t)}
	if question := r.question(); question != "" {
		f.Next = Next{"Read", Turn, question}
	} else if t == exact.Stop {
		if err := r.conclude(f, s); err != nil {
			return nil, err
		}
	} else if name := r.binding(s, t); name != "" && f.Next.Kind == Beta {
		f.Next.Explanation = "β-step, which only binds the definition " + name + ". The term already calls it by that name, so it reads the same afterwards."
	} else if name != "" {
		f.Next.Explanation = "Binding the definition " + name + ". " + f.Next.Explanation
	}
	f.Passable = r.options.ByHand && s.Rewriting && strategy.KindOf(t) != ""
	if r.justPassed {
		f.Next.Explanation = "The redex here was declined, and all that waited for it is frozen. " + f.Next.Explanation
	}
	f.locate(s)
	f.Pos = g.Site(f.Focus).Pos
	// A node that the term leaves out is stood for by the last one on the way to it.
	for _, port := range slices.Backward(s.History) {
		if _, shown := f.Text.Spans[f.Focus]; shown {
			break
		}
		f.Focus = graph.Node(port)
	}
	f.Stack, f.BoxStack = r.scene.renumber(s.Stack), r.scene.renumber(s.Boxes)
	for i, port := range s.History {
		edge := port
		switch {
		case g.Kind(port) == graph.Contraction:
			edge = graph.Node(s.History[i-1]) + graph.Other
		case g.Kind(port) == graph.Cut || g.Kind(port) != graph.Ax && port != graph.Node(port)+graph.Out:
			edge = g.Words[port]
		}
		f.History = append(f.History, Entry{picture.GlyphOf(g, port), picture.ID{At: graph.Node(port)}, picture.ID{At: edge}})
		f.Path = append(f.Path, picture.ID{At: edge})
	}
	for _, e := range f.History[len(f.History)-redexSize(s, t):] {
		f.Redex, f.Held = append(f.Redex, e.Node), true
	}
	return f, nil
}

// locate finds the token. The arena has one edge where the picture has doors between several.
func (f *Frame) locate(s strategy.State) {
	f.Up, f.Focus = s.Up, graph.Node(s.Token)
	f.Ahead = picture.ID{At: f.Focus}
	if s.Up {
		f.Token = picture.ID{At: s.Token, Door: s.Doors}
	} else {
		f.Token = picture.ID{At: s.From, Door: f.doors[s.From] - s.Doors}
	}
	if s.Doors > 0 {
		if f.Ahead = f.Token; !s.Up {
			f.Ahead.Door++
		}
		f.Focus = graph.Node(f.Token.At)
	}
}

// read takes the graph apart, unless it has more nodes than may be drawn or fit in memory.
func (r *Run) read(g *graph.Graph, roots picture.Roots, trimmed bool) (*picture.Forest, error) {
	most := int(min(int64(r.options.MaxDrawn), r.Spare()/perDrawn))
	forest, err := picture.Read(g, roots, most, trimmed)
	switch {
	case !errors.Is(err, picture.ErrTooLarge):
		return forest, err
	case most < r.options.MaxDrawn:
		return nil, gear.ErrMemory
	}
	return nil, gear.Limit(fault.Error{Message: fmt.Sprintf("the graph has more than %d nodes to draw", most), Advice: fault.RaiseDrawn})
}

func (r *Run) draw() error {
	var last Scene
	if r.scene != nil {
		last = *r.scene
	}
	forest, err := r.read(r.graph, r.roots, last.Trimmed)
	if err != nil {
		return err
	}
	r.scene = &Scene{Picture: picture.Arrange(forest, last.Picture), Text: forest.Text(last.Text), Size: forest.Size, Trimmed: forest.Trimmed}
	r.scene.doors, r.stale = map[graph.Addr]int{}, false
	for i, n := range r.scene.Nodes {
		r.scene.Nodes[i].Frozen = r.frozen(n)
		if n.ID.Door > 0 {
			r.scene.doors[n.ID.At]++
		}
	}
	return nil
}

var premise = regexp.MustCompile(`c\(\d+`)

// renumber spells c(i,σ) with i counting a C's premises from the left, as a
// reader of the picture would. The machine knows a premise by its address.
func (s *Scene) renumber(stack []string) []string {
	for i, signature := range stack {
		if len(signature) == 1 {
			continue
		}
		stack[i] = premise.ReplaceAllStringFunc(signature, func(c string) string {
			return "c(" + strconv.Itoa(s.premiseNumbers()[c[len("c("):]])
		})
	}
	return stack
}

func (s *Scene) premiseNumbers() map[string]int {
	if s.premises != nil {
		return s.premises
	}
	s.premises = map[string]int{}
	seen := map[picture.ID]int{}
	for _, e := range slices.SortedFunc(slices.Values(s.Edges), func(a, b picture.Edge) int { return cmp.Compare(a.Out, b.Out) }) {
		if ax := graph.Node(e.ID.At); e.ID.At == ax+graph.Other && e.To.Door == 0 {
			seen[e.To]++
			s.premises[strconv.Itoa(int(ax/graph.NodeWords))] = seen[e.To]
		}
	}
	return s.premises
}

// redexSize is how many entries of the history a transition matches.
func redexSize(s strategy.State, t exact.Transition) int {
	if !s.Rewriting {
		return 0
	}
	switch t {
	case exact.R1, exact.Turn, exact.Delta, exact.Call:
		return 2
	case exact.R2, exact.R3, exact.R4, exact.R5, exact.R6, exact.R7:
		return 3
	case exact.Stuck:
		return 5
	case exact.Effect, exact.Arg:
		for n := 1; ; n++ {
			if kind := s.Graph.Kind(s.History[len(s.History)-n]); kind == graph.Op || kind == graph.Tensor {
				return n
			}
		}
	}
	return 0
}
