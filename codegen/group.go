package codegen

import (
	"fmt"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/block"
)

// A block whose record has at most maxLoaded fields loads them into variables on entry.
// With more, each is loaded where it is used, since Go would run out of registers.
const maxLoaded = 6

// A group writes one Go function, which holds the code of several blocks. Each block has up to
// three entry labels. The more a caller knows, the later the label that it jumps to:
//
//	name_N        from the dispatch switch: the record is in node, the arguments on the stack
//	name_N_call   from a known call: the record is in node, the arguments in r0…
//	name_N_body   from the enclosing block, which allocates no record: arguments, then fields, in r0…
type group struct {
	*generator
	index     int
	jumps     map[string]bool // the labels that are used
	registers int
	lowered   map[block.ID]*lower.Code
	spills    []shape // that are used
}

func (g *generator) groupFile(index int) (*jen.File, error) {
	ids, lowered, err := g.plan.Lower(g.Budget, index)
	if err != nil {
		return nil, err
	}
	gr := &group{generator: g, index: index, jumps: map[string]bool{}, registers: 2, lowered: lowered}
	for _, id := range ids {
		gr.lowered[id].Path.Walk(func(s lower.Step) { gr.jumps[gr.label(s)] = true })
	}
	var blocks []jen.Code
	for _, id := range ids {
		blocks = append(blocks, gr.block(id)...)
	}
	for _, s := range gr.spills {
		blocks = append(blocks, gr.full(s)...)
	}
	for _, r := range routines {
		if r.label != "answerPair" || gr.jumps[r.label] {
			text := strings.NewReplacer("THUNKS\n", gr.shortcut(ids, block.Thunk), "FRAMES\n", gr.shortcut(ids, block.Frame)).Replace(r.text)
			blocks = append(blocks, jen.Id(strings.TrimRight(text, "\n")))
		}
	}

	f := g.newFile()
	word := jen.Uint32()
	f.Comment(groupName(index) + " is a fused.Group.")
	f.Func().Id(groupName(index)).Params(
		jen.Id("mem").Op("*").Add(g.fused("Arena")), jen.List(jen.Id("pc"), jen.Id("node"), jen.Id("hp"), jen.Id("sp")).Add(word),
	).Params(word, word, word, word).BlockFunc(func(body *jen.Group) {
		if g.expands() {
			body.Id("base").Op(":=").Qual("unsafe", "Pointer").Call(jen.Id("mem"))
		}
		body.Var().List(registers(0, gr.registers)...).Add(word)
		body.Add(assign(blanks(gr.registers), registers(0, gr.registers)))
		body.If(jen.Id("pc").Op(">=").Add(g.fused("Frame"))).Block(jen.Goto().Id("dispatch"))
		body.Id("enter").Op(":")
		body.Id("pc").Op("=").Add(at(jen.Id("node")).Index(jen.Lit(0)))
		body.Id("dispatch").Op(":")
		gr.dispatch(body, ids)
		if len(g.Blocks.Origins) > 1 {
			isInteger := jen.Id("pc").Op("&").Add(g.fused("Integer")).Op("!=").Lit(0)
			body.If(isInteger.Op("&&").Add(at(jen.Id("sp"))).Index(jen.Lit(0)).Op(">=").Add(g.fused("Frame"))).Block(jen.Goto().Id("answer"))
		}
		body.Return(jen.Id("pc"), jen.Id("node"), jen.Id("hp"), jen.Id("sp"))
		for _, code := range blocks {
			body.Add(code)
		}
	})
	return f, nil
}

// shortcut returns a switch over the blocks of one kind, if there are few. The processor
// predicts its comparisons better than the single indirect jump of the dispatch.
func (gr *group) shortcut(ids []block.ID, kind block.Kind) string {
	const most = 40
	var cases []string
	for _, id := range ids {
		if gr.Blocks.Blocks[id].Kind == kind {
			cases = append(cases, fmt.Sprintf("case %[1]s:\ngoto %[1]s\n", gr.blockName(id)))
		}
	}
	if len(cases) == 0 || len(cases) > most || len(gr.plan.Groups) > 1 {
		return ""
	}
	return "switch pc {\n" + strings.Join(cases, "") + "}\n"
}

// dispatch writes the switch on pc. Go makes a jump table only when the cases are dense. The
// codes of the first group follow those of the runtime and of the shared blocks, so it needs
// one switch. Every other group needs two.
func (gr *group) dispatch(body *jen.Group, ids []block.ID) {
	var own, shared []jen.Code
	for _, b := range builtins {
		shared = append(shared, jen.Case(gr.fused(b.header).Op(">>").Add(gr.fused("CodeShift"))).Block(jen.Goto().Id(b.label)))
	}
	for i, id := range ids {
		code := gr.header(id)
		if gr.Blocks.Blocks[id].Kind == block.Frame {
			code.Op("&^").Add(gr.fused("Frame"))
		}
		if c := jen.Case(code.Op(">>").Add(gr.fused("CodeShift"))).Block(jen.Goto().Id(gr.blockName(id))); i < len(gr.plan.Shared) {
			shared = append(shared, c)
		} else {
			own = append(own, c)
		}
	}
	on := gr.fused("Code").Call(jen.Id("pc"))
	if gr.index == 0 {
		body.Switch(on).Block(append(shared, own...)...)
		return
	}
	body.Switch(on).Block(own...)
	body.Switch(on).Block(shared...)
}

// block writes a block with its entry labels.
func (gr *group) block(id block.ID) []jen.Code {
	b, name := &gr.Blocks.Blocks[id], gr.blockName(id)
	joined := gr.jumps[name+"_body"]
	body, names := gr.body(id, joined)

	out := []jen.Code{jen.Null()}
	if !gr.Unread {
		out = append(out, jen.Id("\n"+strings.Join(gr.describe(id, names), "\n")))
	}
	out = append(out, jen.Id(name).Op(":"))
	if b.Kind == block.Function {
		out = append(out, gr.takeArguments(b.Params, 0))
		out = append(out, jen.If(anyFrame(registers(0, b.Params), gr.fused("Frame"))).Block(jen.Goto().Id("partial")), grow("sp", b.Params))
		if gr.jumps[name+"_call"] {
			out = append(out, jen.Id(name+"_call").Op(":"))
		}
	}
	if gr.lowered[id].ChecksRoom {
		out = append(out, jen.If(jen.Id("hp").Op("+").Add(gr.fused("Room")).Op(">").Id("sp")).Block(gr.spill(shape{params: b.Params})))
	}
	if gr.lowered[id].MayBePartial {
		out = append(out, gr.becomePartial(len(b.Args)))
	}
	if gr.lowered[id].Suspends {
		out = append(out, grow("sp", -2), assign(
			[]jen.Code{at(jen.Id("sp")).Index(jen.Lit(0)), at(jen.Id("sp")).Index(jen.Lit(1)), at(jen.Id("node")).Index(jen.Lit(0))},
			[]jen.Code{gr.fused("Update"), jen.Id("node"), gr.fused("Hole")}))
	}
	if !joined {
		return append(out, jen.Block(body...))
	}

	if b.Free > 0 {
		out = append(out, jen.Block(jen.Id("env").Op(":=").Add(at(jen.Id(recordOf(b)))), assign(registers(b.Params, b.Free), words("env", 1, b.Free))))
	}
	if b.Kind == block.Frame {
		out = append(out, grow("sp", 1+b.Free))
	}
	return append(out, jen.Id(name+"_body").Op(":"), jen.Block(body...))
}

// becomePartial prints lower.Code.MayBePartial, for a thunk with n arguments.
func (gr *group) becomePartial(n int) jen.Code {
	code, header := jen.Id("code"), gr.fused(fmt.Sprint("Partial", n))
	return jen.If(
		jen.Add(code).Op(":=").Add(at(at(jen.Id("node")).Index(jen.Lit(1)))).Index(jen.Lit(0)).Op(">>").Add(gr.fused("CodeShift")),
		jen.Add(code).Op("<").Uint32().Call(jen.Len(jen.Id("arities"))).Op("&&").Id("arities").Index(code).Op(">").Lit(n),
	).Block(
		assign([]jen.Code{jen.Id("pc"), at(jen.Id("node")).Index(jen.Lit(0))}, []jen.Code{header, header}),
		jen.Goto().Id(fmt.Sprint("resume", n)))
}

// takeArguments loads the top n words of the stack into the registers from first on.
func (gr *group) takeArguments(n, first int) jen.Code {
	gr.registers = max(gr.registers, first+n)
	if n == 1 {
		return assign(registers(first, 1), []jen.Code{at(jen.Id("sp")).Index(jen.Lit(0))})
	}
	return jen.Block(jen.Id("top").Op(":=").Add(at(jen.Id("sp"))), assign(registers(first, n), words("top", 0, n)))
}

// label returns where a step jumps with values in the registers, or "".
func (gr *group) label(s lower.Step) string {
	switch s := s.(type) {
	case lower.Call:
		return gr.blockName(s.Block) + "_call"
	case lower.Jump:
		return gr.blockName(s.Block) + "_body"
	case lower.ReturnPair:
		return "answerPair"
	}
	return ""
}
