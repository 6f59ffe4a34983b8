package codegen

import (
	"fmt"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/foreign"
)

// glueFile writes an adapter for each Go function that the program calls. An adapter converts
// the arguments from the machine's values, and the result to one.
func (g *generator) glueFile() *jen.File {
	f := g.newFile()
	f.Comment("goFunctions returns the functions that the program names with @.")
	f.Func().Id("goFunctions").Params().Index().Add(g.effect("Function")).Block(
		jen.Return(jen.Index().Add(g.effect("Function")).ValuesFunc(func(list *jen.Group) {
			for i, s := range g.Functions {
				// No name of ours ends like this, whatever the package is called.
				f.ImportAlias(s.Path, identifier(s.Package, "go")+"Pkg")
				list.Line().Id(adapterName(i)).Call(jen.Qual(s.Path, s.Name))
			}
			list.Line()
		})))
	for i, s := range g.Functions {
		f.Line().Comment("// " + adapterName(i) + " is for " + plain(s.Path+"."+s.Name) + ".")
		f.Add(g.adapter(adapterName(i), s))
	}
	return f
}

func adapterName(i int) string { return fmt.Sprint("adapt", i) }

func (g *generator) effect(name string) *jen.Statement { return jen.Qual(g.Runtime+"/effect", name) }

func (g *generator) groundName(name string) *jen.Statement {
	return jen.Qual(g.Runtime+"/ground", name)
}

// adapter writes one adapter. It is a generic function, so that Go infers the function's named
// types and the generated code need not import their packages.
func (g *generator) adapter(name string, s foreign.Signature) *jen.Statement {
	var typeParams, params, results []jen.Code
	for i, t := range s.Params {
		typeParams, params = append(typeParams, paramType(i).Add(g.constraint(t))), append(params, paramType(i))
	}
	if s.Result != foreign.Nothing {
		typeParams, results = append(typeParams, jen.Id("R").Add(g.constraint(s.Result))), append(results, jen.Id("R"))
	}
	if s.Fails {
		results = append(results, jen.Error())
	}
	call := jen.Func().Params(jen.Id("args").Index().Add(g.groundName("Value"))).Params(g.groundName("Value"), jen.Error()).
		BlockFunc(func(body *jen.Group) { g.callGo(body, s) })
	return jen.Func().Id(name).Types(typeParams...).Params(jen.Id("f").Func().Params(params...).Params(results...)).Add(g.effect("Function")).Block(
		jen.Return(g.effect("Function").Values(jen.Id("Arity").Op(":").Lit(len(s.Params)), jen.Id("Call").Op(":").Add(call))))
}

func paramType(i int) *jen.Statement { return jen.Id(fmt.Sprint("A", i)) }

func (g *generator) constraint(t foreign.Type) *jen.Statement {
	switch t {
	case foreign.Integer:
		return g.effect("Integer")
	case foreign.Bits:
		return jen.Op("~").Uint64()
	case foreign.Boolean:
		return jen.Op("~").Bool()
	}
	return g.effect("Text")
}

// callGo converts the arguments, calls f, and converts its result.
func (g *generator) callGo(body *jen.Group, s foreign.Signature) {
	check := func(init ...jen.Code) {
		body.If(append(init, jen.Err().Op("!=").Nil())...).Block(jen.Return(g.groundName("Value").Values(), jen.Err()))
	}
	var args []jen.Code
	for i, t := range s.Params {
		if t != foreign.Integer {
			field := map[foreign.Type]string{foreign.Bits: "Int", foreign.Boolean: "Bool", foreign.Text: "Text"}[t]
			args = append(args, paramType(i).Call(jen.Id("args").Index(jen.Lit(i)).Dot(field)))
			continue
		}
		args = append(args, jen.Id(fmt.Sprint("a", i)))
		body.List(args[i], jen.Err()).Op(":=").Add(g.effect("Argument")).Types(paramType(i)).Call(jen.Id("args"), jen.Lit(i))
		check()
	}
	switch call := jen.Id("f").Call(args...); {
	case s.Result == foreign.Nothing && s.Fails:
		check(jen.Err().Op(":=").Add(call))
	case s.Result == foreign.Nothing:
		body.Add(call)
	case s.Fails:
		body.List(jen.Id("r"), jen.Err()).Op(":=").Add(call)
		check()
	default:
		body.Id("r").Op(":=").Add(call)
	}
	body.Return(g.goResult(s.Result))
}

// goResult converts r to a value and an error.
func (g *generator) goResult(t foreign.Type) *jen.Statement {
	value := func(kind, field, conversion string) *jen.Statement {
		return jen.List(g.groundName("Value").Values(
			jen.Id("Kind").Op(":").Add(g.groundName(kind)), jen.Id(field).Op(":").Id(conversion).Call(jen.Id("r"))), jen.Nil())
	}
	switch t {
	case foreign.Integer:
		return g.effect("Result").Call(jen.Id("r"))
	case foreign.Bits:
		return value("Integer", "Int", "int64")
	case foreign.Boolean:
		return value("Boolean", "Bool", "bool")
	case foreign.Text:
		return value("Text", "Text", "string")
	}
	return jen.List(g.groundName("Value").Values(), jen.Nil())
}
