package codegen

import (
	"maps"
	"path/filepath"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// programFile ties the groups to the data, and gives names to what they refer to.
func (g *generator) programFile() *jen.File {
	f := g.newFile()
	fields := jen.Dict{
		jen.Id("Blocks"):  jen.Id("blockData"),
		jen.Id("Statics"): jen.Id("staticData"),
		jen.Id("Origins"): jen.Id("originData"),
		jen.Id("Main"):    g.address(g.Blocks.Main),
		jen.Id("Groups"): jen.Index().Add(g.fused("Compiled")).ValuesFunc(func(list *jen.Group) {
			for i, group := range g.plan.Groups {
				list.Line().Values(jen.Id("Run").Op(":").Id(groupName(i)), jen.Id("Blocks").Op(":").Lit(len(group)))
			}
			list.Line()
		}),
	}
	if len(g.variants) > 0 {
		fields[jen.Id("Natives")] = jen.Id("natives")
	}
	f.Var().Id("program").Op("=").Add(g.fused("Program")).Values(fields)
	if g.Package != nil {
		f.Comment("Blocks returns the program, for Load.")
		f.Func().Id("Blocks").Params().Add(g.fused("Program")).Block(jen.Return(jen.Id("program")))
	}

	f.Comment("The headers of integers, which say what made them.")
	f.Const().DefsFunc(func(defs *jen.Group) {
		for _, i := range slices.Sorted(maps.Keys(g.origins)) {
			defs.Add(g.origin(i)).Op("=").Add(g.fused("Integer")).Op("|").Lit(int(i)).Op("<<").Add(g.fused("CodeShift")).Comment("// " + plain(filepath.Base(g.Blocks.Origins[i].Place)))
		}
	})
	f.Comment("The addresses of closed values, which are in the arena from the start.")
	f.Const().DefsFunc(func(defs *jen.Group) {
		for i, named := range g.named {
			if named {
				defs.Id(g.staticName(int32(i))).Op("=").Add(g.fused("FirstStatic")).Op("+").Lit(g.staticOffset(int32(i)))
			}
		}
	})
	f.Comment("The headers of records: a block's code, and how many fields follow.")
	f.Const().DefsFunc(func(defs *jen.Group) {
		declared := map[block.ID]bool{block.True: true, block.False: true, block.Pair: true}
		declare := func(id block.ID) {
			if !declared[id] {
				declared[id] = true
				defs.Id(g.blockName(id)).Op("=").Add(g.headerValue(id))
			}
		}
		for _, id := range g.plan.Order {
			declare(id)
		}
		for _, id := range g.headers {
			declare(id)
		}
	})
	return f
}

func (g *generator) headerValue(id block.ID) *jen.Statement {
	b := &g.Blocks.Blocks[id]
	value := jen.Lit(g.code(id)).Op("<<").Add(g.fused("CodeShift"))
	switch b.Kind {
	case block.Thunk:
		value.Op("|").Add(g.fused("Lazy"))
	case block.Frame:
		value.Op("|").Add(g.fused("Frame"))
	}
	if b.Free > 0 {
		value.Op("|").Lit(b.Free)
	}
	return value
}

// dataFile holds strings, since the Go compiler is slow on large literals of any other type.
func (g *generator) dataFile() *jen.File {
	f := g.newFile()
	constant := func(name, comment, data string) {
		f.Comment(name + " " + comment)
		f.Const().Id(name).Op("=").Lit(data).Line()
	}
	if g.packageName == "main" || g.packageName == programPackage { // Load needs only the blocks
		constant("initialGraph", "is the graph as translated, which --exact runs.", graph.Encode(g.Graph))
		constant("nameData", "has a fingerprint of each definition's normal form, by which --as pretty knows it.", g.Names)
		constant("spanData", "is where the definitions stand, for a limit to say which was running.", g.Spans)
	}
	if len(g.Embedded) > 0 {
		constant("embeddedInput", "is read before standard input.", string(g.Embedded))
	}
	if g.Blocks != nil {
		constant("arities", "is how many arguments each block takes, by its code.", g.arities())
		constant("staticData", "is the closed values, as they lie in the arena.", g.image.Program.Statics)
		constant("blockData", "is every block, for the collector and for those that have no code.", g.image.Program.Blocks)
		constant("originData", "is where integers and operations stand in the source.", g.image.Program.Origins)
	}
	return f
}

func (g *generator) arities() string {
	params := make([]byte, fused.FirstCode+len(g.plan.Order))
	for _, id := range append([]block.ID{block.True, block.False, block.Pair}, g.plan.Order...) {
		params[g.code(id)] = byte(g.Blocks.Blocks[id].Params)
	}
	return string(params)
}
