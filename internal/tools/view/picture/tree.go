package picture

import (
	"cmp"
	"errors"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// GarbageShown is how many unreachable nodes a picture still draws, faded. The
// paper keeps them all, and in a long run they would bury the rest.
const GarbageShown = 80

// ErrTooLarge is the error of Read for a graph of more nodes than its limit.
var ErrTooLarge = errors.New("the graph is too large to draw")

// A tree is the subgraph above a port. Unlike a graph.Shape, it may be in the
// middle of a rewrite.
type tree struct {
	form        form
	node        graph.Addr // the first that the token meets
	tensor      graph.Addr
	dereliction graph.Addr // 0 once the function's box is open
	cut         graph.Addr
	binder      graph.Addr
	left, right *tree
	label       Label // of a definition, or of the rest of a let
	folded      bool
	// open is set on the body of a recursive definition while it is still under the λ that
	// binds the definition's own name. It equals the definition only once that λ is applied.
	open bool
}

// named reports whether t is printed as the name of a definition.
func (t *tree) named() bool { return t.folded && !t.open }

type form uint8

const (
	variable    form = iota // an Ax, and its binder
	application             // an Ax, ⊗, D and Cut: left is the function, right the argument
	detour                  // an Ax and a Cut that R1 or R5 will remove, in front of left
	box                     // a ! around left
	lambda                  // a ⅋ and its binder, with the body left
	leaf                    // an Atom, a Number or an Input
	operation               // an Op or a Stuck; right may be nil
)

// A part is a tree that hangs from a Root, or that a Cut joins to a C.
type part struct {
	*tree
	root    graph.Addr
	title   string // of the Root
	c, join graph.Addr
	garbage bool
	dormant bool
	before  string // what the normal form has before it, if it is an argument to come
}

// A Forest is a graph, taken apart at the edges into its C nodes. It holds only
// until the next rewrite.
type Forest struct {
	Size    int  // the nodes that the token can still reach, ? nodes included
	Trimmed bool // the garbage is left out, as it is past GarbageShown

	g     *graph.Graph
	parts []part // the result first
	roots Roots
}

// Roots are the ports that hold a graph.
type Roots struct {
	Result graph.Addr
	Title  string     // of Result in a picture; by default "result"
	State  graph.Addr // what set last stored, or 0

	// On the way to a normal form, the result stands between text, and arguments wait after it.
	Before, After string
	Argument      bool // the result is an argument or an operand there
	Later         []Later
	Binders       []Binder // the λs in Before, from the left

	// Labels has, by site, the terms that are drawn folded unless they are Entered.
	Labels  map[uint32]Label
	Entered map[graph.Addr]bool
}

// A Later is an argument, and the text before it.
type Later struct {
	Port   graph.Addr
	Before string
}

// A Binder is a λ of the normal form, whose variable is a constant in the graph.
type Binder struct {
	Constant uint32
	End      int // of "λx." in Roots.Before
}

// A Label names a definition's term. No two definitions have the same Name.
type Label struct {
	Name      string
	Scope     bool // it is on the redex that binds the definition, which is never folded
	Recursive bool // with Scope: the term is an application of Y
	Body      bool // it is on the e of Y (\self.e)
}

// Read takes a graph apart, if at most limit of its nodes can be reached. With
// trimmed it does not look for garbage: that only grows, so a run passes on the
// Trimmed of its last forest.
func Read(g *graph.Graph, roots Roots, limit int, trimmed bool) (*Forest, error) {
	r := reader{g: g, roots: roots, room: limit, depths: map[graph.Addr]int{}}
	f := &Forest{g: g, Trimmed: trimmed, roots: roots}
	f.parts = []part{{tree: r.above(roots.Result), root: graph.Node(roots.Result), title: cmp.Or(roots.Title, "result")}}
	if roots.State != 0 {
		f.parts = append(f.parts, part{tree: r.above(roots.State), root: graph.Node(roots.State), title: "state"})
	}
	for _, later := range roots.Later {
		f.parts = append(f.parts, part{tree: r.above(later.Port), root: graph.Node(later.Port), title: "later", before: later.Before})
	}
	for i := 0; i < len(r.needed); i++ {
		f.parts = append(f.parts, r.substitution(r.needed[i]))
	}
	if r.room < 0 {
		return nil, ErrTooLarge
	}
	f.Size = limit - r.room
	if !trimmed {
		garbage, ok := r.garbage()
		f.parts, f.Trimmed = append(f.parts, garbage...), !ok
	}
	return f, nil
}

type reader struct {
	g      *graph.Graph
	roots  Roots
	room   int                // for more nodes; below 0 the trees are incomplete
	depth  int                // the boxes around the walk
	depths map[graph.Addr]int // the same, of each C that it has met
	needed []graph.Addr       // the C nodes of substitutions
}

// across turns one port of an Ax or a Cut into the other.
const across = graph.Out ^ graph.Other

func (r *reader) above(port graph.Addr) *tree {
	if r.room--; r.room < 0 {
		return nil
	}
	w := r.g.Words
	t := &tree{node: graph.Node(w[port])}
	switch r.g.Kind(t.node) {
	case graph.Ax:
		r.axiom(t, w[w[port]^across])
	case graph.Bang:
		r.depth++
		t.form, t.left = box, r.above(t.node+graph.In)
		r.depth--
	case graph.Par:
		t.form, t.binder = lambda, graph.Node(w[t.node+graph.Left])
		r.depths[t.binder] = r.depth
		r.room--
		if t.left = r.above(t.node + graph.Right); t.left != nil && t.left.label.Body {
			t.left.open = true
		}
	case graph.Op, graph.Stuck:
		t.form, t.left = operation, r.above(t.node+graph.Left)
		if right := t.node + graph.Right; w[right] != right {
			t.right = r.above(right)
		}
	default:
		t.form = leaf
	}
	if t.label = r.roots.Labels[graph.SiteOf(w[t.node])]; t.label.Name != "" && !t.label.Scope {
		t.folded = (t.form == box || t.form == application) && !r.roots.Entered[t.node]
	}
	if name := r.dormant(t.binder); t.form == variable && name != "" {
		t.label, t.folded = Label{Name: name}, true
	}
	return t
}

// dormant returns the name of a definition that is as it was written, and that the token is
// not looking up. Its occurrences are drawn as that name, with no long edges to its C.
func (r *reader) dormant(c graph.Addr) string {
	w := r.g.Words
	own := r.roots.Labels[graph.SiteOf(w[c])]
	if !own.Scope || r.roots.Entered[c] {
		return ""
	}
	if premise := w[c+graph.Out]; r.g.Kind(premise) == graph.Cut {
		if top := graph.Node(w[premise^across]); r.roots.Labels[graph.SiteOf(w[top])].Name != own.Name {
			return ""
		}
	}
	return own.Name
}

// wired reports whether t is an occurrence with an edge to its C.
func (t *tree) wired() bool { return t.form == variable && !t.folded }

// axiom reads an Ax whose other conclusion leads to port.
func (r *reader) axiom(t *tree, port graph.Addr) {
	w := r.g.Words
	switch next := graph.Node(port); r.g.Kind(next) {
	case graph.Contraction:
		t.form, t.binder = variable, next
		if _, met := r.depths[next]; !met {
			r.depths[next], r.needed = 0, append(r.needed, next)
		}
		r.room -= r.depth - r.depths[next]
	case graph.Cut:
		r.room--
		t.form, t.cut, t.left = detour, next, r.above(port^across)
	default:
		r.room -= 2
		t.form, t.tensor, port = application, next, w[next+graph.Out]
		if r.g.Kind(port) == graph.Dereliction {
			r.room--
			t.dereliction, port = graph.Node(port), w[graph.Node(port)+graph.Out]
		}
		t.cut, t.left = graph.Node(port), r.above(port^across)
		t.right = r.above(next + graph.Left)
	}
}

func (r *reader) substitution(c graph.Addr) part {
	r.room -= 2
	premise := r.g.Words[c+graph.Out]
	return part{tree: r.above(premise ^ across), c: c, join: graph.Node(premise), dormant: r.dormant(c) != ""}
}

// garbage returns the substitutions that nothing reaches, unless they are too many.
// A C that a rule has removed stays in the arena, but its Cut no longer points back.
func (r *reader) garbage() (parts []part, ok bool) {
	w := r.g.Words
	var unused []graph.Addr
	for c := graph.Addr(0); int(c) < len(w); c += graph.NodeWords {
		if r.g.Kind(c) != graph.Contraction {
			continue
		}
		premise := w[c+graph.Out]
		if _, met := r.depths[c]; met || r.g.Kind(premise) != graph.Cut || w[premise] != c+graph.Out {
			continue
		}
		if other := premise ^ across; w[w[other]] != other {
			return nil, false // print has taken its term away
		}
		unused = append(unused, c)
	}
	r.room = GarbageShown
	for _, c := range unused {
		p := r.substitution(c)
		if r.room < 0 {
			return nil, false
		}
		p.garbage = true
		parts = append(parts, p)
	}
	return parts, true
}

// Alone draws and prints the term above a port of an initial graph. The Scope labels must
// name every variable that the term uses.
func Alone(g *graph.Graph, port graph.Addr, labels map[uint32]Label, title string, limit int) (*Picture, *Text, error) {
	r := reader{g: g, roots: Roots{Labels: labels}, room: limit, depths: map[graph.Addr]int{}}
	f := &Forest{g: g, roots: r.roots, parts: []part{{tree: r.above(port), title: title}}}
	if f.Size = limit - r.room; r.room < 0 {
		return nil, nil, ErrTooLarge
	}
	return Arrange(f, nil), f.Text(nil), nil
}
