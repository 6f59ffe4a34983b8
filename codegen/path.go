package codegen

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// This file prints the lowered code of a block as Go. It decides nothing.

// A printer prints one block.
type printer struct {
	*group
	id       block.ID
	b        *block.Block
	code     *lower.Code
	names    []string // by variable
	used     []bool
	replaced map[lower.Var]bool // the variables that a Replace assigns to; Go does not count that as a use
	late     bool               // most fields are read from env where they are used
}

// A scope is the statements between one pair of braces.
type scope struct {
	*printer
	out      []jen.Code
	declared map[string]bool
	waiting  []func()
}

// body prints what a block does once it has been entered. With joined, its fields are in
// registers after its arguments.
func (gr *group) body(id block.ID, joined bool) (code []jen.Code, names []string) {
	b, c := &gr.Blocks.Blocks[id], gr.lowered[id]
	p := &printer{group: gr, id: id, b: b, code: c, names: gr.variableNames(b, c), used: make([]bool, len(c.Variables)), replaced: map[lower.Var]bool{}}
	p.late = !joined && b.Kind != block.Frame && b.Free > maxLoaded
	steps := p.path(c.Path)
	var to, from []jen.Code
	fromEnv := false
	for v, used := range p.used[:1+b.Free+b.Params] {
		isField := v >= 1 && v <= b.Free
		if fromEnv = fromEnv || used && isField && !joined; !used || p.isLate(lower.Var(v)) {
			continue
		}
		to = append(to, jen.Id(p.names[v]))
		switch {
		case v == 0:
			from = append(from, jen.Id("node"))
		case !isField:
			from = append(from, registers(v-1-b.Free, 1)...)
		case joined:
			from = append(from, registers(b.Params+v-1, 1)...)
		default:
			from = append(from, words("env", v, 1)...)
		}
	}
	if fromEnv {
		code = append(code, jen.Id("env").Op(":=").Add(at(jen.Id(recordOf(b)))))
	}
	if len(to) > 0 {
		code = append(code, jen.List(to...).Op(":=").List(from...))
	}
	if b.Kind == block.Frame && !joined {
		code = append(code, grow("sp", 1+b.Free))
	}
	return append(code, steps...), p.names
}

// recordOf names the variable that holds the address of a block's fields.
func recordOf(b *block.Block) string {
	if b.Kind == block.Frame {
		return "sp"
	}
	return "node"
}

// isLate reports whether a variable is a field that is read where it is used. The first
// ones never are, since a thunk's value may overwrite them.
func (p *printer) isLate(v lower.Var) bool {
	return p.late && v >= fused.MinRecord && int(v) <= p.b.Free
}

// read returns the Go expressions of some variables.
func (p *printer) read(vars ...lower.Var) []jen.Code {
	return series(0, len(vars), func(i int) jen.Code {
		if index, is := vars[i].Static(); is {
			return p.address(index)
		} else if p.used[vars[i]] = true; p.isLate(vars[i]) {
			return words("env", int(vars[i]), 1)[0]
		}
		return jen.Id(p.names[vars[i]])
	})
}

func (p *printer) record(v lower.Var) *jen.Statement { return at(p.read(v)[0]) }

// loading prints a path, after a statement that loads those of some variables that it uses.
func (p *printer) loading(vars []lower.Var, view string, first int, then lower.Path, between ...jen.Code) []jen.Code {
	rest := p.path(then)
	return slices.Concat([]jen.Code{p.load(vars, func(i int) jen.Code { return words(view, first+i, 1)[0] })}, between, rest)
}

// load returns a statement that declares those of some variables that are read.
func (p *printer) load(vars []lower.Var, word func(i int) jen.Code) jen.Code {
	var to, from []jen.Code
	for i, v := range vars {
		if p.used[v] {
			to, from = append(to, jen.Id(p.names[v])), append(from, word(i))
		}
	}
	if len(to) == 0 {
		return jen.Null()
	}
	return jen.List(to...).Op(":=").List(from...)
}

func (p *printer) path(path lower.Path) []jen.Code {
	s := scope{printer: p, declared: map[string]bool{}}
	s.steps(path)
	return s.out
}

func (s *scope) emit(code ...jen.Code) { s.out = append(s.out, code...) }

// view points a local variable at the arena's words from an address on.
func (s *scope) view(name string, address jen.Code) {
	op := ":="
	if s.declared[name] {
		op = "="
	}
	s.declared[name] = true
	s.emit(jen.Id(name).Op(op).Add(at(address)))
}

func (s *scope) steps(path lower.Path) {
	top := jen.Id("top").Op(":=").Add(at(jen.Id("sp")))
	onTop := func(header jen.Code) jen.Code { return jen.Add(words("top", 0, 1)[0]).Op("==").Add(header) }
	allocated := 0 // words above hp
	for i := 0; i < len(path); i++ {
		switch step := path[i].(type) {
		case lower.Make:
			allocated = s.make(step, allocated)
			if _, more := path[i+1].(lower.Make); !more {
				s.emit(grow("hp", allocated))
				allocated = 0
			}
		case lower.Replace:
			s.replaced[step.Thunk] = true
			s.emit(jen.Id(s.names[step.Thunk]).Op("=").Add(s.read(step.With)[0]))
		case lower.Open:
			s.open(step)
		case lower.Shorten:
			self := s.record(step.Self).Index(jen.Lit(0))
			s.emit(jen.Switch(s.record(step.Boolean).Index(jen.Lit(0))).Block(
				jen.Case(s.header(block.True)).Block(jen.Add(self).Op("=").Add(s.header(step.IfTrue))),
				jen.Case(s.header(block.False)).Block(jen.Add(self).Op("=").Add(s.header(step.IfFalse)))))
		case lower.TryNative:
			s.tryNative(step)
		case lower.Fill:
			s.fill(step)
		case lower.Update:
			s.update(step)
		case lower.Push:
			s.push(step.Entries)
		case lower.IfRecord:
			tests := path[i:].Tests()
			s.ifRecord(tests)
			i += len(tests) - 1
		case lower.IfValue:
			s.emit(jen.If(s.record(step.Record).Index(jen.Lit(0)).Op("&").Add(s.fused("Lazy")).Op("==").Lit(0)).Block(s.path(step.Then)...))
		case lower.IfArguments:
			n := len(step.To)
			s.emit(jen.If(top, union(words("top", 0, n)).Op("<").Add(s.fused("Frame"))).Block(s.loading(step.To, "top", 0, step.Then, grow("sp", n))...))
		case lower.IfUpdate:
			s.emit(jen.If(top, onTop(s.fused("Update"))).Block(s.loading([]lower.Var{step.Thunk}, "top", 1, step.Then, grow("sp", 2))...))
		case lower.IfFrame:
			s.emit(jen.If(top, onTop(s.header(step.Block))).Block(s.loading(step.Fields, "top", 1, step.Then, grow("sp", 1+len(step.Fields)))...))
		case lower.Compute:
			s.compute(step)
		default:
			s.last(step)
		}
	}
	for _, write := range slices.Backward(s.waiting) {
		write()
	}
}

// ifRecord prints tests of one record. They are not a switch, since Go would sort its cases,
// and the likeliest must come first.
func (s *scope) ifRecord(tests []lower.IfRecord) {
	var chain *jen.Statement
	for _, t := range tests {
		matches := jen.Add(words("head", 0, 1)[0]).Op("==").Add(s.header(t.Block))
		if chain == nil {
			chain = jen.If(jen.Id("head").Op(":=").Add(s.record(t.Record)), matches)
		} else {
			chain.Else().If(matches)
		}
		chain.Block(s.loading(t.Fields, "head", 1, t.Then)...)
	}
	s.emit(chain)
}

// make prints an allocation at an offset from hp, and returns the next offset.
func (s *scope) make(m lower.Make, offset int) int {
	address := jen.Id("hp")
	if offset == 0 {
		s.view("made", address)
	} else {
		address = jen.Id("hp").Op("+").Lit(offset)
	}
	s.declare(m.To, address)
	s.emit(assign(words("made", offset, 1+len(m.Fields)), append([]jen.Code{s.header(m.Block)}, s.read(m.Fields...)...)))
	if op := s.Blocks.Blocks[m.Block].Operator; op != 0 {
		s.computeThunk(lower.Operation{Op: op, Left: m.Fields[0], Right: m.Fields[1], Primitive: m.Fields[2]}, offset)
	}
	return offset + int(fused.Words(uint32(len(m.Fields))))
}

// afterwards leaves room for a statement that depends on which variables the rest of the path reads.
func (s *scope) afterwards(write func() jen.Code) {
	s.emit(jen.Null())
	at := len(s.out) - 1
	s.waiting = append(s.waiting, func() { s.out[at] = write() })
}

// declare prints the declaration of a new record's variable, unless nothing mentions that.
func (s *scope) declare(v lower.Var, address jen.Code) {
	s.afterwards(func() jen.Code {
		name := s.names[v]
		if s.used[v] {
			return jen.Id(name).Op(":=").Add(address)
		} else if s.replaced[v] {
			return jen.Id(name).Op(":=").Add(address).Line().Id("_").Op("=").Id(name)
		}
		return jen.Null()
	})
}

// open prints the loading of a closure's fields.
func (s *scope) open(o lower.Open) {
	s.afterwards(func() jen.Code {
		return s.load(o.Fields, func(i int) jen.Code { return s.record(o.Record).Index(jen.Lit(1 + i)) })
	})
}

// fill prints the overwriting of a thunk.
func (s *scope) fill(f lower.Fill) {
	s.view("made", s.read(f.Thunk)[0])
	s.emit(assign(words("made", 0, 1+len(f.Fields)), append([]jen.Code{s.header(f.Block)}, s.read(f.Fields...)...)))
	if len(f.Fields) > 0 {
		s.remember(f.Thunk)
	}
}

// update and remember print the methods of fused.Arena with those names, which Go would not
// inline into a function as large as a group.
func (s *scope) update(u lower.Update) {
	s.view("made", s.read(u.Thunk)[0])
	small := jen.Add(words("head", 0, 1)[0]).Op("&").Add(s.fused("Fields")).Op("<").Add(s.fused("MinRecord"))
	s.emit(jen.If(jen.Id("head").Op(":=").Add(s.record(u.Value)), small).Block(assign(words("made", 0, 3), words("head", 0, 3))).
		Else().Block(assign(words("made", 0, 2), []jen.Code{s.fused("Indirect"), s.read(u.Value)[0]})))
	s.remember(u.Thunk)
}

func (s *scope) remember(thunk lower.Var) {
	hp, list := jen.Id("hp"), at(jen.Lit(0)).Index(s.fused("Remembered"))
	s.emit(jen.If(jen.Add(s.read(thunk)[0]).Op(">=").Add(s.fused("Young"))).Block(
		assign([]jen.Code{at(hp).Index(jen.Lit(0)), at(hp).Index(jen.Lit(1)), list}, []jen.Code{s.read(thunk)[0], list, hp}), grow("hp", 2)))
}

func (s *scope) push(entries []lower.Entry) {
	var list []jen.Code
	for _, e := range slices.Backward(entries) {
		switch e.Kind {
		case lower.Frame:
			list = append(list, s.header(e.Block))
		case lower.UpdateFrame:
			list = append(list, s.fused("Update"))
			s.emit(s.record(e.Words[0]).Index(jen.Lit(0)).Op("=").Add(s.fused("Hole")))
		}
		list = append(list, s.read(e.Words...)...)
	}
	s.emit(grow("sp", -len(list)))
	s.view("top", jen.Id("sp"))
	s.emit(assign(words("top", 0, len(list)), list))
}
