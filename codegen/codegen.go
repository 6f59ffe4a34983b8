// Package codegen writes a program as Go source. Each block, which is the code of one closure,
// thunk or continuation, becomes straight-line code, and many blocks share one Go function so
// that a tail call is a goto. The graph and the closed values become string constants.
//
// It is a stage of package compiler, which is the API to use.
package codegen

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"sync"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/back/image"
	"github.com/dgoim/dgoimc/internal/back/plan"
	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/foreign"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// Input is all that goes into an executable.
type Input struct {
	Name     string         // of the source file
	Graph    *graph.Graph   // nil for a Package with no Run
	Blocks   *block.Program // nil for the exact gear alone
	Trace    *trace.Trace   // of a rehearsal of the Blocks, or nil
	Position func(pos uint32) (file string, line, col int)
	// These give the name of the definition that a position is in, if any, and the text around it.
	DefinitionAt, LineAt func(pos uint32) string

	Embedded []byte   // input that is read before standard input
	Defaults []string // run flags, such as "--io=bytes"
	Compiler string   // the version of dgoimc
	Runtime  string   // the import path of the runtime's copy

	Results                int // these five as launch.Program has them
	Parameters             []string
	Names, Spans, Strategy string

	// Unread says that only the Go compiler will see the code, which then need not be formatted.
	Unread bool
	// Flat says that the code will be built with the fused.Arena that has no bounds checks.
	Flat bool

	// Budget bounds the time that the work may take. If it is nil, nothing does.
	Budget *budget.Budget

	Functions []foreign.Signature // by the index that a Call holds
	Package   *Package            // nil for an executable
}

// A File is one generated file, by its slash-separated path.
type File struct {
	Name string
	Data []byte
}

type generator struct {
	Input
	packageName string
	plan        *plan.Plan
	image       *image.Image
	named       []bool            // the static records that generated code names
	origins     map[uint32]bool   // likewise
	headers     []block.ID        // likewise, perhaps more than once
	variants    []variant         // likewise
	definitions map[uint32]string // by position
}

func newGenerator(in Input, packageName string) *generator {
	return &generator{Input: in, packageName: packageName, origins: map[uint32]bool{}, definitions: map[uint32]string{}}
}

// A source is a File that is not yet formatted.
type source struct {
	name string
	file *jen.File
}

// below moves some sources into a directory.
func below(dir string, sources []source) []source {
	for i := range sources {
		sources[i].name = dir + "/" + sources[i].name
	}
	return sources
}

// Generate returns the files of the executable's main package, or of in.Package.
func Generate(in Input) ([]File, error) {
	if in.DefinitionAt == nil || in.LineAt == nil {
		in.DefinitionAt = func(uint32) string { return "" }
		in.LineAt = in.DefinitionAt
	}
	if in.Budget == nil {
		in.Budget = budget.None()
	}
	g := newGenerator(in, "main")
	if in.Package != nil {
		g.packageName = programPackage
	}
	sources, err := g.sources()
	if err != nil {
		return nil, err
	}

	// Formatting is most of the work.
	files, errs := make([]File, len(sources)), make([]error, len(sources))
	var wg sync.WaitGroup
	for i, source := range sources {
		wg.Go(func() {
			if in.Budget.Poll() != nil {
				return
			}
			var b bytes.Buffer
			errs[i] = source.file.Render(&b)
			if files[i] = (File{source.name, b.Bytes()}); g.expands() && strings.HasPrefix(source.name, "blocks") {
				files[i].Data = expandViews(files[i].Data)
			}
		})
	}
	wg.Wait()
	if err := in.Budget.Poll(); err != nil {
		return nil, err
	}
	for i, err := range errs {
		if err != nil {
			return nil, fmt.Errorf("internal error in the generated %s: %.500w", sources[i].name, err)
		}
	}
	return files, nil
}

func (g *generator) sources() (sources []source, err error) {
	if g.Graph != nil {
		if sources, err = g.blockSources(); err != nil {
			return nil, err
		}
		sources = append(sources, source{"main.go", g.mainFile()}, source{"data.go", g.dataFile()})
	}
	if len(g.Functions) > 0 {
		sources = append(sources, source{"functions.go", g.glueFile()})
	}
	if g.Package == nil {
		return sources, nil
	}
	sources = append(below(g.Package.ProgramDir, sources), source{"dgoimc.go", g.apiFile()})
	if g.Package.Load == nil {
		return sources, nil
	}
	more, err := g.loadableSources()
	return append(sources, more...), err
}

// blockSources returns the code of the fused gear, if there is any.
func (g *generator) blockSources() (sources []source, err error) {
	if g.Blocks == nil {
		return nil, nil
	}
	g.plan = plan.New(g.Blocks, g.Trace)
	if g.image, err = image.New(g.Budget, g.Blocks, image.Options{Compiled: g.plan.Order}); err != nil {
		return nil, err
	}
	g.named = make([]bool, len(g.Blocks.Statics))
	for i := range g.plan.Groups {
		f, err := g.groupFile(i)
		if err != nil {
			return nil, err
		}
		sources = append(sources, source{fmt.Sprintf("blocks%d.go", i), f})
	}
	if f := g.nativeFile(); f != nil {
		sources = append(sources, source{"integers.go", f})
	}
	return append(sources, source{"program.go", g.programFile()}), nil
}

// programPackage is the name of the package that a Package hides for its Run.
const programPackage = "program"

func (g *generator) newFile() *jen.File { return g.fileOf(g.packageName) }

func (g *generator) fileOf(packageName string) *jen.File {
	f := jen.NewFile(packageName)
	f.NoFormat = g.Unread
	f.HeaderComment("// Code generated by dgoimc from " + plain(filepath.Base(g.Name)) + ". DO NOT EDIT.")
	for _, pkg := range []string{"effect", "fused", "govalue", "graph", "ground", "launch"} {
		f.ImportName(g.Runtime+"/"+pkg, pkg)
	}
	return f
}

// fused names something in the runtime's package of that name.
func (g *generator) fused(name string) *jen.Statement { return jen.Qual(g.Runtime+"/fused", name) }

func (g *generator) mainFile() *jen.File {
	f := g.newFile()
	fields := jen.Dict{
		jen.Id("Graph"): jen.Func().Params().Params(jen.Op("*").Qual(g.Runtime+"/graph", "Graph"), jen.Error()).Block(
			jen.Return(jen.Qual(g.Runtime+"/graph", "Decode").Call(jen.Id("initialGraph")))),
		jen.Id("Defaults"): jen.Index().String().ValuesFunc(func(list *jen.Group) {
			for _, flag := range g.Defaults {
				list.Lit(flag)
			}
		}),
	}
	if g.Blocks != nil {
		fields[jen.Id("Fused")] = jen.Id("program").Dot("Start")
	}
	if g.Strategy != "" {
		fields[jen.Id("Strategy")] = jen.Lit(g.Strategy)
	}
	if len(g.Parameters) > 0 {
		fields[jen.Id("Parameters")] = jen.Index().String().ValuesFunc(func(list *jen.Group) {
			for _, name := range g.Parameters {
				list.Lit(name)
			}
		})
	}
	if g.Results > 1 {
		fields[jen.Id("Results")] = jen.Lit(g.Results)
	}
	for field, constant := range map[string]string{"Names": "nameData", "Spans": "spanData"} {
		fields[jen.Id(field)] = jen.Func().Params().String().Block(jen.Return(jen.Id(constant)))
	}
	if len(g.Embedded) > 0 {
		fields[jen.Id("Input")] = jen.Id("embeddedInput")
	}
	if len(g.Functions) > 0 {
		fields[jen.Id("Functions")] = jen.Id("goFunctions").Call()
	}
	program := jen.Qual(g.Runtime+"/launch", "Program")
	if g.Package != nil {
		f.Comment("New returns the program, ready to be run.")
		f.Func().Id("New").Params().Add(program.Clone()).Block(jen.Return(program.Clone().Values(fields)))
	} else {
		fields[jen.Id("Compiler")] = jen.Lit(g.Compiler)
		f.Func().Id("main").Params().Block(jen.Qual(g.Runtime+"/launch", "Main").Call(program.Values(fields)))
	}
	return f
}
