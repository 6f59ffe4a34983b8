package codegen

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// This file prints what follows when a block finds the nursery full.

// A shape says what is in the registers when the nursery is found full.
type shape struct {
	params, fields  int
	record, isFrame bool // the fields are there too, and pc holds the header that goes with them
}

func shapeOf(b *block.Block) shape { return shape{b.Params, b.Free, true, b.Kind == block.Frame} }

func (s shape) label() string {
	switch {
	case s.isFrame:
		return fmt.Sprint("fullFrame", s.fields)
	case s.record:
		return fmt.Sprintf("full%dwith%d", s.params, s.fields)
	case s.params > 0:
		return fmt.Sprint("full", s.params)
	}
	return "collect"
}

func (gr *group) spill(s shape) jen.Code {
	if s != (shape{}) && !slices.Contains(gr.spills, s) {
		gr.spills = append(gr.spills, s)
	}
	return jen.Goto().Id(s.label())
}

// full prints the code that moves the registers to where the collector can see them, so that
// the block can start again after a collection.
func (gr *group) full(s shape) []jen.Code {
	var body []jen.Code
	record, pushed := append([]jen.Code{jen.Id("pc")}, registers(s.params, s.fields)...), registers(0, s.params)
	if s.isFrame {
		pushed = record
	} else if s.record {
		body = append(body, jen.Id("node").Op("=").Id("hp"), jen.Id("made").Op(":=").Add(at(jen.Id("hp"))),
			assign(words("made", 0, len(record)), record), grow("hp", int(fused.Words(uint32(s.fields)))))
	}
	if len(pushed) > 0 {
		body = append(body, grow("sp", -len(pushed)), jen.Id("top").Op(":=").Add(at(jen.Id("sp"))), assign(words("top", 0, len(pushed)), pushed))
	}
	return []jen.Code{jen.Line().Id(s.label()).Op(":"), jen.Block(body...), jen.Goto().Id("collect")}
}
