package codegen

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// Generated code checks for fused.Room free words when it enters a block, and not at each
// allocation. This file says where that check can be left out, and prints what follows when it fails.

// maxUnchecked bounds the words that may be used after a jump that makes no check.
const maxUnchecked = fused.Room / 4

// isBounded reports whether a jump needs no check. Jumps to earlier blocks cannot form a loop.
func (gr *group) isBounded(from, to block.ID) bool { return to < from && gr.need(to) <= maxUnchecked }

// need returns an upper bound on the words that a block allocates and pushes, with those of
// the blocks that it jumps into unchecked.
func (gr *group) need(id block.ID) int {
	if need, ok := gr.needs[id]; ok {
		return need
	}
	own, inner := 0, 0
	gr.lowered[id].Path.Walk(func(s lower.Step) {
		switch own += fused.MinRecord; s := s.(type) {
		case lower.Make:
			own += len(s.Fields)
		case lower.Push:
			for _, e := range s.Entries {
				own += 1 + len(e.Words)
			}
		case lower.Jump:
			if gr.isBounded(id, s.Block) {
				inner = max(inner, gr.need(s.Block))
			}
		}
	})
	gr.needs[id] = own + inner
	return own + inner
}

// shrinks reports whether a block is a function that allocates nothing, and pops more than it pushes.
func (gr *group) shrinks(id block.ID) bool {
	shrinks := gr.Blocks.Blocks[id].Kind == block.Function
	gr.lowered[id].Path.Walk(func(s lower.Step) {
		switch s := s.(type) {
		case lower.IfRecord, lower.IfValue, lower.Shorten, lower.Push:
		case lower.Enter:
			shrinks = shrinks && !s.Idle
		default:
			shrinks = false
		}
	})
	return shrinks
}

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
