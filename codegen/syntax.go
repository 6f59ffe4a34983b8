package codegen

import (
	"fmt"

	"github.com/dave/jennifer/jen"
)

// at returns the expression for the arena's words from an address on.
func at(address jen.Code) *jen.Statement { return jen.Id(viewCall).Add(address).Op(")") }

func assign(to, from []jen.Code) jen.Code { return jen.List(to...).Op("=").List(from...) }

// grow adds n to a variable.
func grow(name string, n int) jen.Code {
	switch {
	case n == 0:
		return jen.Null()
	case n == 1:
		return jen.Id(name).Op("++")
	case n == -1:
		return jen.Id(name).Op("--")
	case n < 0:
		return jen.Id(name).Op("-=").Lit(-n)
	}
	return jen.Id(name).Op("+=").Lit(n)
}

func series(first, n int, item func(i int) jen.Code) []jen.Code {
	list := make([]jen.Code, n)
	for i := range list {
		list[i] = item(first + i)
	}
	return list
}

func registers(first, n int) []jen.Code {
	return series(first, n, func(i int) jen.Code { return jen.Id(fmt.Sprint("r", i)) })
}

func words(view string, first, n int) []jen.Code {
	return series(first, n, func(i int) jen.Code { return jen.Id(view).Index(jen.Lit(i)) })
}

func blanks(n int) []jen.Code {
	return series(0, n, func(int) jen.Code { return jen.Id("_") })
}

// union is the bitwise or of some words.
func union(list []jen.Code) *jen.Statement {
	s := jen.Add(list[0])
	for _, word := range list[1:] {
		s.Op("|").Add(word)
	}
	return s
}

// anyFrame returns a test of whether any of some stack words is the header of a frame. If none
// is, they are all arguments.
func anyFrame(list []jen.Code, frame jen.Code) *jen.Statement { return union(list).Op(">=").Add(frame) }
