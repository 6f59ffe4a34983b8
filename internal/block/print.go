package block

import (
	"bufio"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// Names gives the parts of a program the names that they have in a dump.
type Names struct {
	Program      *Program
	g            *graph.Graph
	definitionAt func(pos uint32) *graph.Definition
}

// NamesOf returns the names of a program that was compiled from g.
func NamesOf(p *Program, g *graph.Graph) *Names {
	return &Names{Program: p, g: g, definitionAt: g.Definitions.Finder()}
}

var builtinNames = [FirstOwn]string{"true", "false", "pair", "partial1", "partial2", "integer", "primitive"}

// Block returns a name such as flip#9: the definition that the block is part of, and its ID.
func (n *Names) Block(id ID) string {
	if id < FirstOwn {
		return builtinNames[id]
	}
	name := "main"
	switch b := &n.Program.Blocks[id]; {
	case b.Shape.Arms > 0:
		name = "constructor"
	case b.Operator != 0:
		name = "(" + b.Operator.String() + ")"
	case n.definitionAt(b.Pos) != nil:
		name = n.definitionAt(b.Pos).Name
	}
	return fmt.Sprintf("%s#%d", name, id)
}

// Static returns the name of a static record: a boolean, an integer, an operation, or a name such as flip@3.
func (n *Names) Static(index int32) string {
	r := n.Program.Statics[index]
	switch {
	case index <= int32(False):
		return builtinNames[index]
	case r.Block == Integer:
		return strconv.FormatInt(r.Value, 10)
	case r.Block == Primitive && r.Origin == 0:
		return "(Y)"
	case r.Block == Primitive:
		return "(" + n.Program.Origins[r.Origin].Op.String() + ")"
	}
	name, _, _ := strings.Cut(n.Block(r.Block), "#")
	return fmt.Sprintf("%s@%d", name, index)
}

// Variables returns a distinct name for each variable of a block, given their sites. The first
// is the block's own record, or the value that comes back to a frame. Others that have no name
// in the source are v1, v2 and so on. A name that is taken gets a number, as in x~2.
func (n *Names) Variables(b *Block, sites []uint32) []string {
	names := make([]string, len(sites))
	taken, unnamed := map[string]int{}, 0
	for i, site := range sites {
		name := n.g.Names[n.g.Sites[site].Name]
		switch {
		case name != "":
		case i == 0 && b.Kind == Frame:
			name = "value"
		case i == 0:
			name = "self"
		default:
			unnamed++
			name = fmt.Sprint("v", unnamed)
		}
		taken[name]++
		if taken[name] > 1 && name != "_" {
			name = fmt.Sprintf("%s~%d", name, taken[name])
		}
		names[i] = name
	}
	return names
}

// Heading returns the first line of a block, given the names of its slots.
func (n *Names) Heading(id ID, slots []string) string {
	b := &n.Program.Blocks[id]
	record, params := n.Record(id, slots[1:1+b.Free]), slots[1+b.Free:][:b.Params]
	switch {
	case b.Kind == Frame && b.Early:
		return fmt.Sprintf("early frame %s gets %s:", record, slots[0])
	case b.Kind == Frame:
		return fmt.Sprintf("frame %s gets %s:", record, slots[0])
	case b.NamesItself():
		record = slots[0] + " = " + record
	}
	if b.Kind == Thunk {
		return fmt.Sprintf("thunk %s:", record)
	}
	return fmt.Sprintf("function %s takes %s:", record, strings.Join(params, " "))
}

// Record writes a block with the fields of its record, as in pair[h t].
func (n *Names) Record(id ID, fields []string) string {
	if len(fields) == 0 {
		return n.Block(id)
	}
	return n.Block(id) + "[" + strings.Join(fields, " ") + "]"
}

// Print writes all that Main can reach: each static record, and the blocks that are first reached
// through it. It stops at the first error of w.
func Print(w *bufio.Writer, n *Names) error {
	p := n.Program
	for _, u := range p.Units() {
		if r := p.Statics[u.Static]; u.Static > int32(False) && p.Blocks[r.Block].Kind != Ground {
			fields := blockPrinter{Names: n}.operands(r.Fields)
			if _, err := fmt.Fprintf(w, "static %s = %s\n", n.Static(u.Static), n.Record(r.Block, fields)); err != nil {
				return err
			}
		}
		for _, id := range u.Blocks {
			b := &p.Blocks[id]
			lines := blockPrinter{Names: n, slots: n.Variables(b, b.Sites)}.lines(id)
			if _, err := fmt.Fprintln(w, strings.Join(lines, "\n    ")); err != nil {
				return err
			}
		}
	}
	return nil
}

type blockPrinter struct {
	*Names
	slots []string
	b     *Block
}

func (p blockPrinter) lines(id ID) []string {
	p.b = &p.Program.Blocks[id]
	lines := []string{p.Heading(id, p.slots)}
	if p.b.Native != nil {
		lines = append(lines, "native on "+strings.Join(p.operands(p.b.Inputs), " "))
	}
	for i, let := range p.b.Lets {
		name := p.slots[p.b.Slot(Operand{Place: Local, Index: int32(i)})]
		lines = append(lines, name+" = "+p.Let(&let, p.operands(let.Fields)))
	}
	for _, frame := range p.b.Frames {
		lines = append(lines, "push "+p.Record(frame.Block, p.operands(frame.Fields)))
	}
	last := "enter " + strings.Join(p.operands(slices.Insert(slices.Clone(p.b.Args), 0, p.b.Head)), " ")
	for i, c := range p.b.Cases {
		if i == 0 {
			last += ", expecting "
		} else {
			last += " or "
		}
		last += p.Block(c)
	}
	return append(lines, last)
}

// Let writes the right side of a Let, given the names of its fields.
func (n *Names) Let(let *Let, fields []string) string {
	switch let.Op {
	case Link:
		return fmt.Sprintf("link %d of %s is %s", let.Depth, fields[0], fields[1])
	case Fetch:
		return fmt.Sprintf("fetch link %d of %s", let.Target, fields[0])
	}
	return n.Record(let.Block, fields)
}

func (p blockPrinter) operands(operands []Operand) []string {
	names := make([]string, len(operands))
	for i, o := range operands {
		if o.Place == Static {
			names[i] = p.Static(o.Index)
		} else {
			names[i] = p.slots[p.b.Slot(o)]
		}
	}
	return names
}
