package codegen

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/gohost/govalue"
)

// A Loadable gives a Package its Load. That hands a description of the file, in a package of its
// own, to the copy of govalue beside the runtime.
type Loadable struct {
	File  *govalue.File
	Terms []Term   // one for each Code that the File has
	Taken []string // those of Names that the package must leave to the user's own files
}

// Names returns what Load adds to a package.
func (*Loadable) Names() []string { return []string{"Load", "Config", "Program", "Failure", "IsLimit"} }

// A Term is compiled into a package of its own, beside the one for Run.
type Term struct {
	Name  string // of that package
	Code  *govalue.Code
	Input *Input // its graph, blocks and places. If it is nil, it has the blocks of Run
}

const filePackage = "file"

// beside returns the directory and the import path of another package that a Package hides.
func (p *Package) beside(name string) (dir, importPath string) {
	return path.Join(path.Dir(p.ProgramDir), name), path.Join(path.Dir(p.ProgramPath), name)
}

func (g *generator) govalue(name string) *jen.Statement { return jen.Qual(g.Runtime+"/govalue", name) }

// loadableSources returns the packages that Load needs.
func (g *generator) loadableSources() (sources []source, _ error) {
	for _, t := range g.Package.Load.Terms {
		if t.Input == nil {
			continue
		}
		in := *t.Input
		in.Name, in.Runtime, in.Budget, in.Package = g.Name, g.Runtime, g.Budget, g.Package
		own := newGenerator(in, t.Name)
		blocks, err := own.blockSources()
		if err != nil {
			return nil, err
		}
		dir, _ := g.Package.beside(t.Name)
		sources = append(sources, below(dir, append(blocks, source{"data.go", own.dataFile()}))...)
	}
	dir, _ := g.Package.beside(filePackage)
	return append(sources, source{dir + "/file.go", g.descriptionFile()}), nil
}

// descriptionFile writes the govalue.File.
func (g *generator) descriptionFile() *jen.File {
	f, l := g.fileOf(filePackage), g.Package.Load
	for i, t := range l.Terms {
		_, importPath := g.Package.beside(t.Name)
		if t.Input == nil {
			importPath = g.Package.ProgramPath
		}
		fields := jen.Dict{jen.Id("Blocks"): jen.Qual(importPath, "Blocks").Call(), jen.Id("Big"): jen.Lit(t.Code.Big)}
		setList(fields, "Shortcuts", t.Code.Shortcuts)
		setList(fields, "Functions", t.Code.Functions)
		f.Var().Id(fmt.Sprint("code", i)).Op("=").Add(g.govalue("Code")).Values(fields).Line()
	}
	fields := jen.Dict{
		jen.Id("Main"): g.govalue("Entry").Add(g.callable(l.File.Main)),
		jen.Id("Definitions"): jen.Index().Add(g.govalue("Entry")).ValuesFunc(func(list *jen.Group) {
			for _, e := range l.File.Definitions {
				list.Add(g.callable(e))
			}
		}),
	}
	setList(fields, "Declared", l.File.Declared)
	setError(fields, "Unlisted", l.File.Unlisted)
	f.Comment("File is what can be called.")
	f.Var().Id("File").Op("=").Add(g.govalue("File")).Values(fields)
	return f
}

func (g *generator) callable(e govalue.Entry) *jen.Statement {
	fields := jen.Dict{}
	for name, text := range map[string]string{"Defined": e.Defined, "Name": e.Name, "Origins": e.Origins} {
		if text != "" {
			fields[jen.Id(name)] = jen.Lit(text)
		}
	}
	if i := slices.IndexFunc(g.Package.Load.Terms, func(t Term) bool { return t.Code == e.Code }); i >= 0 {
		fields[jen.Id("Code")] = jen.Op("&").Id(fmt.Sprint("code", i))
	}
	setList(fields, "Uses", e.Uses)
	setList(fields, "Choices", e.Choices)
	setList(fields, "Replaced", e.Replaced)
	setError(fields, "Err", e.Err)
	return jen.Values(fields)
}

func setList[T string | bool | int | uint32](fields jen.Dict, name string, list []T) {
	if len(list) > 0 {
		fields[jen.Id(name)] = jen.Op(fmt.Sprintf("%#v", list))
	}
}

func setError(fields jen.Dict, name string, err error) {
	if err != nil {
		fields[jen.Id(name)] = jen.Qual("errors", "New").Call(jen.Lit(err.Error()))
	}
}

// declareLoad adds Load and its types to the API.
func (g *generator) declareLoad(f *jen.File) {
	_, file := g.Package.beside(filePackage)
	f.ImportAlias(file, "dgoimcFile")
	f.ImportAlias(g.Runtime+"/govalue", "dgoimcValue")
	if g.isFree("Load") {
		f.Comment("// Load returns " + plain(filepath.Base(g.Name)) + " as a Program, for Go code to call. It compiles nothing.")
		f.Func().Id("Load").Params(jen.Id("c").Add(g.govalue("Config"))).Params(jen.Op("*").Add(g.govalue("Program")), jen.Error()).Block(
			jen.Return(g.govalue("Load").Call(jen.Op("&").Qual(file, "File"), jen.Id("c"))))
	}
	for _, alias := range []struct{ name, doc string }{
		{"Config", "says what a program may do. Its fields are Functions, Output, MaxMemory, MaxOutput, Timeout and JSON."},
		{"Program", "has the methods Call, Definition, Definitions and Uses. It can be called concurrently."},
		{"Failure", "is the error of a program that called failWith. Its fields are Message, Place and Within."},
	} {
		if g.isFree(alias.name) {
			f.Comment("A " + alias.name + " " + alias.doc)
			f.Type().Id(alias.name).Op("=").Add(g.govalue(alias.name))
		}
	}
}

// isFree reports whether the API may declare a name.
func (g *generator) isFree(name string) bool {
	return g.Package.Load == nil || !slices.Contains(g.Package.Load.Taken, name)
}
