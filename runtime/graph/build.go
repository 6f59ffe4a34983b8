package graph

import "github.com/dgoim/dgoimc/runtime/ground"

// A Builder appends the translation of a term to a graph. It is told the
// term's nodes in prefix order, and uses no Go stack, so depth is no limit.
type Builder struct {
	g *Graph
	// todo holds the ports that wait for a subterm, and between them the !
	// nodes of open boxes. A node's address is never a port's.
	todo []Addr
}

// Start makes the next term's result edge end at port.
func (b *Builder) Start(g *Graph, port Addr) {
	b.g, b.todo = g, append(b.todo[:0], port)
}

// Done reports whether the term is complete.
func (b *Builder) Done() bool { return len(b.todo) == 0 }

// Variable adds an occurrence of the variable whose C node is c.
func (b *Builder) Variable(c Addr, site uint32) {
	ax := b.g.Add(Ax, site)
	b.fill(ax + Out)
	b.g.Share(ax+Other, c)
	b.closeBoxes()
}

// Lambda opens the box of an abstraction, and returns its variable's C node.
// The body comes next.
func (b *Builder) Lambda(site uint32) Addr {
	g := b.g
	bang, par, c := g.Add(Bang, site), g.Add(Par, site), g.Add(Contraction, site)
	b.fill(bang + Out)
	g.Link(bang+In, par+Out)
	g.Link(par+Left, c+Out)
	b.todo = append(b.todo, bang, par+Right)
	return c
}

// Apply adds an application. The function comes next, then the argument.
func (b *Builder) Apply(site uint32) {
	g := b.g
	ax, tensor := g.Add(Ax, site), g.Add(Tensor, site)
	d, cut := g.Add(Dereliction, site), g.Add(Cut, site)
	b.fill(ax + Out)
	g.Link(ax+Other, tensor+Right)
	g.Link(tensor+Out, d+In)
	g.Link(d+Out, cut+Other)
	b.todo = append(b.todo, tensor+Left, cut+Out)
}

// Atom adds the box of an opaque constant.
func (b *Builder) Atom(number, site uint32) { b.leaf(Atom, site, number, 0) }

// Number adds the box of an integer.
func (b *Builder) Number(n int64, site uint32) { b.leaf(Number, site, uint32(n), uint32(n>>32)) }

// Integer is Number for any size. A large one must be the whole term.
func (b *Builder) Integer(n ground.Value, site uint32) {
	if n.Big == nil {
		b.Number(n.Int, site)
		return
	}
	g, bang, limbs := b.g, Addr(len(b.g.Words)), n.Limbs()
	b.Number(limbs[0], site)
	for _, limb := range limbs[1:] {
		g.Words = append(g.Words, Header(Number, site), Addr(len(g.Words))+Out, uint32(limb), uint32(limb>>32))
	}
	g.Words[bang+Size] = Addr(len(g.Words)) - bang
}

// Operation adds an Op, whose site names its origin. Its operands come next.
func (b *Builder) Operation(site uint32) {
	op := b.g.Add(Op, site)
	b.fill(op + Out)
	if b.g.Origin(op).Op.Operands() == 1 {
		b.g.Link(op+Right, op+Right)
	} else {
		b.todo = append(b.todo, op+Right)
	}
	b.todo = append(b.todo, op+Left)
}

func (b *Builder) leaf(k Kind, site, left, right uint32) {
	g := b.g
	bang, leaf := g.Add(Bang, site), g.Add(k, site)
	b.fill(bang + Out)
	g.Link(bang+In, leaf+Out)
	g.Words[bang+Size], g.Words[leaf+Left], g.Words[leaf+Right] = 2*NodeWords, left, right
	b.closeBoxes()
}

func (b *Builder) fill(result Addr) {
	top := len(b.todo) - 1
	b.g.Link(b.todo[top], result)
	b.todo = b.todo[:top]
}

func (b *Builder) closeBoxes() {
	for top := len(b.todo) - 1; top >= 0 && b.todo[top] == Node(b.todo[top]); top-- {
		bang := b.todo[top]
		b.g.Words[bang+Size] = Addr(len(b.g.Words)) - bang
		b.todo = b.todo[:top]
	}
}
