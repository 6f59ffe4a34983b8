package readback

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/runtime/gear"
)

// A Form is a normal form, held as an array of hash-consed nodes. Variables are de Bruijn
// indices, so subterms that differ only in the names of their binders are one node.
type Form struct {
	nodes []node // each after those that it refers to; the first stands for no node
	refs  map[key]ref
	words []string
	spelt map[string]ref // the node of each word
	chars int64          // in all the words
	root  ref            // 0 until the form is complete

	open     []unfinished
	level    ref             // how many of those are λs
	finished func(ref) error // is told of each subterm, after those inside it, and checks the limits
}

// A ref is the position of a node.
type ref int32

type key struct {
	tag  tag
	a, b ref
}

type node struct {
	key
	reach ref // the largest free de Bruijn index, so 0 if the term is closed
}

// A tag says what a node's fields are.
type tag uint32

const (
	word        tag = iota + 1 // a is the place in words of a constant or an integer
	operator                   // likewise, of an infix operator
	variable                   // a is the de Bruijn index, from 1
	lambda                     // a is the body
	application                // a is the function, and b the argument

	// A sharer also makes terms with named variables. It numbers each λ that it opens, and
	// the reach of such a term is the number of the innermost λ whose variable is free in it.
	bound   // a is the number of the variable's λ
	binder  // a is the body of a λ, and b its number
	placed  // the open λ a, where it stands directly inside the λ with number b
	shifted // the open named term a, met again at another depth
)

// An unfinished subterm is an application that still lacks some arguments, or else a λ.
type unfinished struct {
	fun     ref
	lacking int32
}

// A Part is a node of a Form, for code outside this package. Its subterms have lower numbers.
type Part struct {
	Fun, Arg, Body int // an application has the first two, and a λ the third
	Index          int // of a variable, from 1; or else
	Name           int // of a named variable, and of its λ
}

// Root returns the number of the whole term's Part.
func (f *Form) Root() int { return int(f.root) }

// Part returns a node. That of a constant, an integer or an operator is all zero.
func (f *Form) Part(number int) Part {
	switch n := f.nodes[number]; n.tag {
	case application:
		return Part{Fun: int(n.a), Arg: int(n.b)}
	case lambda, binder:
		return Part{Body: int(n.a), Name: int(n.b)}
	case variable:
		return Part{Index: int(n.a)}
	case bound:
		return Part{Name: int(n.a)}
	}
	return Part{}
}

// Read prints the normal form as NormalForm does, and also returns it. If it takes too much
// memory, that is an error where it is needed, and otherwise the Form is nil.
func (p *Printer) Read(needed bool) (*Form, error) { return p.read(&recorder{needed: needed}) }

func (p *Printer) read(r *recorder) (*Form, error) {
	r.printer, r.gear, p.asker = p, p.asker, r
	err := p.NormalForm()
	p.asker = r.gear
	return r.form, err
}

// A recorder adds to a Form each answer that a printer gets.
type recorder struct {
	printer           *Printer
	gear              asker
	form              *Form
	counted           int64 // bytes of it
	needed, listsOnly bool
}

func (r *recorder) AskInto(a *gear.Answer, first uint32, n int) error {
	const mostUnneeded = 256 << 20
	p, err := r.printer, r.gear.AskInto(a, first, n)
	if err != nil || r.form == nil && r.listsOnly && !a.Function {
		p.asker = r.gear
		return err
	} else if r.form == nil {
		r.form = newForm(func(ref) error { return p.budget.Tick() })
	}
	if err := r.form.add(p, a); err != nil {
		return err
	}
	more := r.form.bytes() - r.counted
	if r.counted += more; r.needed {
		return p.hold(more)
	} else if p.hold(more) != nil || p.budget.Holds(*p.held+r.counted) != nil || r.counted > mostUnneeded {
		p.asker, r.form = r.gear, nil
		*p.held -= r.counted
	}
	return nil
}

func newForm(finished func(ref) error) *Form {
	return &Form{nodes: make([]node, 1, 8), refs: map[key]ref{}, spelt: map[string]ref{}, finished: finished}
}

// bytes estimates the memory in use, with the tables and the garbage of their
// growth. It includes the node that each unfinished subterm will take.
func (f *Form) bytes() int64 {
	return 96*int64(len(f.nodes)+len(f.words)+len(f.open)) + 2*f.chars
}

// node returns the one node that has these fields.
func (f *Form) node(t tag, a, b ref) ref {
	n := node{key: key{t, a, b}}
	if known, ok := f.refs[n.key]; ok {
		return known
	}
	switch t {
	case variable, bound:
		n.reach = a
	case lambda:
		n.reach = max(f.nodes[a].reach-1, 0)
	case application:
		n.reach = max(f.nodes[a].reach, f.nodes[b].reach)
	}
	f.refs[n.key], f.nodes = ref(len(f.nodes)), append(f.nodes, n)
	return ref(len(f.nodes) - 1)
}

// head returns the node for the head of an answer that is no function.
func (f *Form) head(p *Printer, a *gear.Answer) ref {
	if outer := a.Probe - p.first; outer < uint32(f.level) {
		return f.node(variable, f.level-ref(outer), 0)
	}
	text, t := p.word(a), word
	if a.Infix() {
		t = operator
	}
	if f.spelt[text] == 0 {
		f.spelt[text], f.words = f.node(t, ref(len(f.words)), 0), append(f.words, text)
		f.chars += int64(len(text))
	}
	return f.spelt[text]
}

// add takes the next answer. Answers come in the order in which the term is written.
func (f *Form) add(p *Printer, a *gear.Answer) error {
	switch {
	case a.Function:
		f.open, f.level = append(f.open, unfinished{}), f.level+1
	case a.Args > 0:
		f.open = append(f.open, unfinished{f.head(p, a), int32(a.Args)})
	default:
		return f.finish(f.head(p, a))
	}
	return nil
}

// finish takes a whole subterm, and builds every term that was waiting only for that.
func (f *Form) finish(n ref) error {
	for ; ; f.open = f.open[:len(f.open)-1] {
		if err := f.finished(n); err != nil || len(f.open) == 0 {
			f.root = n
			return err
		}
		if top := &f.open[len(f.open)-1]; top.fun == 0 {
			n, f.level = f.node(lambda, n, 0), f.level-1
		} else if n = f.node(application, top.fun, n); top.lacking > 1 {
			*top = unfinished{n, top.lacking - 1}
			return nil
		}
	}
}

// as returns the fields of a node if it has the given tag, and otherwise zeros.
func (f *Form) as(t tag, n ref) (a, b ref) {
	if f.nodes[n].tag != t {
		return 0, 0
	}
	return f.nodes[n].a, f.nodes[n].b
}

func (f *Form) body(n ref) ref {
	body, _ := f.as(lambda, n)
	return body
}

func (f *Form) isVariable(n, index ref) bool { return f.nodes[n].key == key{variable, index, 0} }

// spine returns the head of a term, and then its arguments.
func (f *Form) spine(n ref) (terms []ref) {
	for ; f.nodes[n].tag == application; n = f.nodes[n].a {
		terms = append(terms, f.nodes[n].b)
	}
	terms = append(terms, n)
	slices.Reverse(terms)
	return terms
}

// Numeral returns n if the form is the Church numeral n, and otherwise -1.
func (f *Form) Numeral() int { return f.numeral(f.root) }

func (f *Form) numeral(n ref) (count int) {
	for n = f.body(f.body(n)); !f.isVariable(n, 1); count++ {
		var fun ref
		if fun, n = f.as(application, n); !f.isVariable(fun, 2) {
			return -1
		}
	}
	return count
}

func (f *Form) isTrue(n ref) bool  { return f.isVariable(f.body(f.body(n)), 2) }
func (f *Form) isFalse(n ref) bool { return f.isVariable(f.body(f.body(n)), 1) }

// pair returns the parts of a closed pair \z.z head tail, and otherwise zeros.
func (f *Form) pair(n ref) (head, tail ref) {
	fun, tail := f.as(application, f.body(n))
	if z, head := f.as(application, fun); f.isVariable(z, 1) && f.nodes[head].reach+f.nodes[tail].reach == 0 {
		return head, tail
	}
	return 0, 0
}

// text returns the bytes of a list of bytes, each of which is a list of eight bits.
func (f *Form) text(n ref) (text []byte, ok bool) {
	for !f.isFalse(n) {
		var bits, bit ref
		var b byte
		bits, n = f.pair(n)
		for range 8 {
			if bit, bits = f.pair(bits); f.isFalse(bit) {
				b = b<<1 | 1
			} else if b <<= 1; !f.isTrue(bit) {
				return nil, false
			}
		}
		if text = append(text, b); !f.isFalse(bits) {
			return nil, false
		}
	}
	return text, true
}

// Fingerprint returns a line that equal forms share: a 64-bit hash, which is 0 for a form
// that is a single word, and then the form's words. Different forms have different
// lines, unless their hashes collide.
func (f *Form) Fingerprint() string {
	var hash uint64
	if f.nodes[f.root].tag >= lambda {
		hash = f.hashes()[f.root]
	}
	return strings.Join(append([]string{strconv.FormatUint(hash, 16)}, f.words...), " ")
}

// hashes returns one for each node. They depend only on the terms, so they can be compared across forms.
func (f *Form) hashes() []uint64 {
	mix := func(h, x uint64) uint64 {
		h = (h ^ h>>29 + x) * 0x9e3779b97f4a7c15
		return (h ^ h>>32) * 0x9e3779b97f4a7c15
	}
	hashes := make([]uint64, len(f.nodes))
	for i, n := range f.nodes {
		switch h := mix(1, uint64(n.tag)); n.tag {
		case word, operator:
			for _, b := range []byte(f.words[n.a]) {
				h = mix(h, uint64(b))
			}
			hashes[i] = h
		case variable:
			hashes[i] = mix(h, uint64(n.a))
		default:
			hashes[i] = mix(mix(h, hashes[n.a]), hashes[n.b])
		}
	}
	return hashes
}
