package inspect

import (
	"slices"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A program is a term in the form that the machine runs.
type program struct {
	source  *frontend.Source
	names   func(reg uint32) string
	defAt   func(pos uint32) *definition
	origins []ground.Origin
	written []uint32 // the position of each origin
	effects bool

	// For a test: whether a file's definitions are the user's. Any others count as part of the test.
	suspected func(file string) bool

	codes []*code
	exprs []*expr
	root  *code // a thunk
	main  *definition

	application, pair *code // what the machine makes by itself, for arguments and input

	registers int
	fixed     map[uint32]*code // the registers that always hold one static object
	statics   []uint32         // the start of the heap
	slack     uint32           // more words than the machine allocates from one call to the next
}

// A code describes the heap objects that one place in the term makes. Entering such an object
// copies its captured variables to their registers. The body can also be run in place, with no
// object, since its variables are then in those same registers.
type code struct {
	kind     kind // thunk, function, constructor, integer, probe or link
	index    uint32
	static   uint32 // the address of its only object, if it captures nothing and is no thunk
	params   []uint32
	captures []uint32
	body     *expr

	pos    uint32
	def    *definition // that it is written in
	named  bool        // it is the value of def
	enters bool        // the code around it belongs to another definition

	// A constructor is \a₁…aₙ.aᵢ f₁…fₖ, where no field mentions a parameter.
	choice int
	fields []field

	selects int    // for a thunk that only takes a pair's first or second field: 1 or 2
	strict  uint32 // for a function: a bit for each parameter that a full call evaluates
	open    bool   // for a recursive function: the compiler is inside its group

	value  int64 // of an integer, or the number of a probe
	origin uint32
}

func (c *code) header() uint32 { return header(c.kind, c.index) }

func (c *code) isPair() bool { return len(c.params) == 1 && len(c.fields) == 2 }

// isBoolean reports whether c is \x y.x or \x y.y.
func (c *code) isBoolean() bool {
	return c.kind == constructor && len(c.params) == 2 && len(c.fields) == 0
}

// A field is a static object, or else the word at an offset in the constructor's object.
type field struct{ static, offset uint32 }

// An operand is an object to make, or else the one in a register.
type operand struct {
	code *code
	reg  uint32
}

type form uint8

const (
	call      form = iota // apply reg to args, of which there may be none
	match                 // evaluate next, and apply its value to args
	value                 // return args[0]
	bind                  // put args[0] in reg, and go on with next
	bindGroup             // put args in group, where they can see each other, and go on with next
	fetch                 // put a far variable in reg, from the chain in args[0], and go on with next
	operate               // apply the operator of origin to args
	perform               // do the effect of origin, with args
	begin                 // enter the program's main term, which is next
)

// An expr is one step of a code's body.
type expr struct {
	form   form
	op     ground.Op
	cheap  bool // it is only operators, variables and literals
	reg    uint32
	origin uint32
	args   []operand
	next   *expr
	saved  []uint32 // the registers that it needs after it has evaluated something
	group  []uint32

	from, to int // for a fetch: the numbers of the chain's last link, and of the variable's

	index, pos uint32
	def        *definition
	callee     *code // if reg is known to hold a function

	direct    bool   // it gives its callee, which is no constructor, exactly its arguments, and none early
	recursive bool   // it is inside its callee's group
	early     uint32 // a bit for each argument to evaluate before the call
	patience  uint64 // how many ticks that may take

	takesApart int  // listFields or mapFields, if its arguments are those of a case analysis of one
	short      bool // it gives its callee one argument fewer than all other calls do
	passed     bool // it is an argument of a known function, or a definition's whole value

	ran bool // it has been executed. For the body of a constructor: that has been applied

	// The latest call from here entered cachedDef, and led from one stack to another.
	cachedDef            *definition
	cachedFrom, cachedTo stackID
}

// link finishes the codes, once it is known which registers are fixed, and lays out the static objects.
func (p *program) link() {
	dynamic := func(regs []uint32) []uint32 {
		return slices.DeleteFunc(slices.Clone(regs), func(reg uint32) bool { return p.fixed[reg] != nil })
	}
	const perStep = 8 * maxParams // words, for a partial application, probes or cells of the input
	p.statics, p.slack = firstStatics(p.pair), perStep
	for _, e := range p.exprs {
		if e.saved = dynamic(e.saved); e.form == operate {
			p.slack += 16
		}
	}
	for _, c := range p.codes {
		c.captures = dynamic(c.captures)
		if c.kind == thunk || len(c.captures) > 0 {
			p.slack += 2 * (4 + uint32(len(c.captures))) // before a direct call, and after it
		} else if c.static == 0 {
			c.static = uint32(len(p.statics))
			p.statics = append(p.statics, c.header(), 0)
			if c.kind == integer {
				p.statics[c.static] = header(integer, c.origin)
				p.statics = append(p.statics, uint32(c.value), uint32(c.value>>32))
			} else if c.kind == probe {
				p.statics = append(p.statics, uint32(c.value))
			}
		}
	}
	for _, c := range p.codes {
		if c.kind == function && p.findFields(c) {
			if c.kind = constructor; c.static != 0 {
				p.statics[c.static] = c.header()
			}
		}
	}
	for _, c := range p.codes {
		if c.kind == thunk && len(c.captures) == 1 {
			c.selects = p.selection(c.body, c.captures[0], true)
		}
	}
}

// findFields reports whether a function is a constructor, and if so describes it.
func (p *program) findFields(c *code) bool {
	e := c.body
	if c.choice = slices.Index(c.params, e.reg); e.form != call || c.choice < 0 {
		return false
	}
	// A constructor is on no stack of definitions, so a definition such as fst stays a function.
	if c.named && len(e.args) > 0 && (len(c.params) != 1 || len(e.args) != 2) {
		return false
	}
	var fields []field
	for _, arg := range e.args {
		if k := p.staticCode(arg); k != nil {
			fields = append(fields, field{static: k.static})
		} else if i, captured := slices.BinarySearch(c.captures, arg.reg); arg.code == nil && captured {
			fields = append(fields, field{offset: 2 + uint32(i)})
		} else {
			return false
		}
	}
	c.fields = fields
	return true
}

// staticCode returns the code of an operand that is always the same object, or nil.
func (p *program) staticCode(o operand) *code {
	if o.code == nil {
		return p.fixed[o.reg]
	} else if o.code.static != 0 {
		return o.code
	}
	return nil
}

// selection returns 1 or 2 if e applies the variable pair to true or false, as it may through
// one call of a function such as fst. Otherwise it returns 0.
func (p *program) selection(e *expr, pair uint32, throughCall bool) int {
	if e.form != call || len(e.args) != 1 {
		return 0
	} else if k := p.staticCode(e.args[0]); e.reg == pair && k != nil && k.isBoolean() {
		return 1 + k.choice
	} else if f := e.callee; throughCall && f != nil && len(f.params) == 1 && e.args[0] == (operand{reg: pair}) {
		return p.selection(f.body, f.params[0], false)
	}
	return 0
}
