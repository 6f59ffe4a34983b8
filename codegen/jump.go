package codegen

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/block"
)

// This file prints the end of a path: where control goes next.

// last prints the last step of a path.
func (s *scope) last(step lower.Step) {
	switch step := step.(type) {
	case lower.Enter:
		s.setNode(step.Head)
		s.idle(step.Idle)
		s.enter(step)
	case lower.Call:
		s.setRegisters(step.Args...)
		s.setNode(step.Head)
		s.idle(step.Idle)
		s.emit(jen.Goto().Id(s.label(step)))
	case lower.ReturnPair:
		s.setRegisters(step.First, step.Second)
		s.idle(step.Idle)
		s.emit(jen.Goto().Id(s.label(step)))
	case lower.Jump:
		b := &s.Blocks.Blocks[step.Block]
		s.setRegisters(slices.Concat(step.Args, step.Fields)...)
		if b.Kind == block.Frame {
			s.setNode(step.Value)
		}
		s.idle(step.Idle)
		if body := jen.Goto().Id(s.label(step)); step.Unchecked {
			s.emit(body)
		} else {
			s.emit(jen.If(jen.Id("hp").Op("+").Add(s.fused("Room")).Op("<=").Id("sp")).Block(body))
			s.emit(jen.Id("pc").Op("=").Add(s.header(step.Block)), s.spill(shapeOf(b)))
		}
	}
}

func (s *scope) enter(e lower.Enter) {
	if e.Block != lower.Unknown {
		s.emit(jen.Goto().Id(s.blockName(e.Block)))
		return
	}
	s.emit(jen.Goto().Id([...]string{lower.Evaluate: "evaluate", lower.Apply: "enter", lower.Return: "answer"}[e.Mode]))
}

func (s *scope) setNode(v lower.Var) { s.emit(assign([]jen.Code{jen.Id("node")}, s.read(v))) }

func (s *scope) setRegisters(vars ...lower.Var) {
	if s.registers = max(s.registers, len(vars)); len(vars) > 0 {
		s.emit(assign(registers(0, len(vars)), s.read(vars...)))
	}
}

func (s *scope) idle(is bool) {
	if is {
		s.emit(jen.Id("hp").Op("+=").Add(s.fused("Tick")))
	}
}
