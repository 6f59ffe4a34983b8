package codegen

import (
	"path/filepath"

	"github.com/dave/jennifer/jen"
)

// A Package asks for a library that other Go code can call, in place of an executable. Only
// its API goes in the package's own directory and the rest in a package below, so that the
// directory can also hold the user's files.
type Package struct {
	Name        string
	ProgramDir  string // that other package, relative to this one
	ProgramPath string // and its import path

	Load *Loadable // nil for a package that has only Run
}

// options are the fields of the generated Options, which launch.Options has too.
var options = []struct{ name, goType, doc string }{
	{"Arguments", "[]string", "are what the program is applied to: integers in digits, or else text."},
	{"IO", "string", `is "term" to write the normal form, or "bits" or "bytes" to stream the input through the program.`},
	{"As", "string", `shows the result: "pretty", "none", "int", "nat", "bool", "text" or "list:KIND".`},
	{"Seed", "*int64", "makes choose repeatable."},
	{"MaxMemory", "int64", "is this run's limit, in bytes."},
	{"Exact", "bool", "runs the exact gear, as do the two below."},
	{"Strategy", "string", `is the order of evaluation, such as "name" or "value".`},
	{"MaxSteps", "uint64", "is a limit on transitions."},
	{"MaxOutput", "int64", "is a limit on the bytes written."},
}

func (g *generator) apiFile() *jen.File {
	f := g.fileOf(g.Package.Name)
	// An import's name would collide with one that the user's own files declare.
	f.ImportAlias(g.Package.ProgramPath, "dgoimcProgram")
	f.ImportAlias(g.Runtime+"/launch", "dgoimcLaunch")
	if g.Package.Load != nil {
		g.declareLoad(f)
	}
	if g.Graph != nil {
		g.declareRun(f)
	}
	if g.isFree("IsLimit") {
		f.Comment("IsLimit reports whether an error is a limit on memory, output, steps or time.")
		f.Func().Id("IsLimit").Params(jen.Err().Error()).Bool().Block(jen.Return(g.launch("Status").Call(jen.Err()).Op("==").Lit(3)))
	}
	return f
}

func (g *generator) launch(name string) *jen.Statement { return jen.Qual(g.Runtime+"/launch", name) }

func (g *generator) declareRun(f *jen.File) {
	fields := jen.Dict{}
	f.Comment("Options say how to run. A zero field leaves the default that was compiled in.")
	f.Type().Id("Options").StructFunc(func(list *jen.Group) {
		for _, o := range options {
			list.Comment(o.name + " " + o.doc)
			list.Id(o.name).Id(o.goType)
			fields[jen.Id(o.name)] = jen.Id("opts").Dot(o.name)
		}
	})

	f.Comment("// Run runs " + plain(filepath.Base(g.Name)) + " until it ends, or ctx does.")
	f.Comment("A nil in is empty, and a nil out discards. Runs share no state, so they can be concurrent.")
	f.Comment("If ctx ends while a Read or Write blocks, Run returns without waiting for that call.")
	f.Func().Id("Run").Params(
		jen.Id("ctx").Qual("context", "Context"), jen.Id("in").Qual("io", "Reader"), jen.Id("out").Qual("io", "Writer"), jen.Id("opts").Id("Options"),
	).Error().Block(jen.Return(g.launch("Embedded").Call(
		jen.Id("ctx"), jen.Qual(g.Package.ProgramPath, "New").Call(), g.launch("Options").Values(fields),
		g.launch("Streams").Values(jen.Id("In").Op(":").Id("in"), jen.Id("Out").Op(":").Id("out")))))
}
