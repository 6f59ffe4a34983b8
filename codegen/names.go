package codegen

import (
	"cmp"
	"fmt"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// taken matches the names that a variable must not have: those that generated code uses
// itself, and any that look like a block (name_N), a static record (name_atN) or a native
// function (name_intN).
var taken = regexp.MustCompile(`^(mem|base|unsafe|pc|node|hp|sp|top|env|made|head|fused|ground|lhs|rhs|num|ok|calc|depth|fuel|r\d+|_*|.*_(at|int)?\d+)$`)

const maxName = 32

// identifier turns a source name into part of a Go name.
func identifier(name, otherwise string) string {
	var b strings.Builder
	for _, r := range name {
		switch {
		case b.Len() >= maxName:
		case unicode.IsLetter(r) || r == '_':
			b.WriteRune(r)
		case unicode.IsDigit(r):
			if b.Len() == 0 {
				b.WriteByte('n')
			}
			b.WriteRune(r)
		default:
			b.WriteByte('_')
		}
	}
	if b.Len() == 0 {
		return otherwise
	}
	return b.String()
}

// plain makes any text fit in a line comment.
func plain(text string) string {
	if quoted := strconv.Quote(text); quoted[1:len(quoted)-1] != text {
		return quoted
	}
	return text
}

func (g *generator) sourceName(site uint32) string {
	return g.Graph.Names[g.Graph.Sites[site].Name]
}

// variableNames returns a distinct Go name for each variable of a block. One with no name in
// the source is named for its role, such as arg or field.
func (g *generator) variableNames(b *block.Block, c *lower.Code) []string {
	sites := make([]uint32, len(c.Variables))
	for i, v := range c.Variables {
		sites[i] = v.Site
	}
	return g.distinctNames(sites, func(v int) string {
		switch made := c.Variables[v].Block; {
		case made != lower.Unknown:
			return g.noun(made)
		case c.Variables[v].Waits:
			return "waiting"
		case v == 0 && b.Kind == block.Frame:
			return "value"
		case v == 0:
			return "self"
		case v > b.Free && v <= b.Free+b.Params:
			return "arg"
		}
		return "field"
	})
}

var results = map[ground.Op]string{ground.Add: "sum", ground.Sub: "difference", ground.Mul: "product", ground.Div: "quotient", ground.Rem: "remainder"}

// noun returns a word for the kind of record that a block has, such as "pair" or "thunk".
func (g *generator) noun(id block.ID) string {
	switch b := &g.Blocks.Blocks[id]; {
	case id == block.Pair:
		return "pair"
	case id == block.Partial1, id == block.Partial2:
		return "partial"
	case id == block.Integer:
		return "integer"
	case b.Shape.Arms > 0:
		return "constructor"
	case b.Operator != 0:
		return cmp.Or(results[b.Operator], "comparison")
	case b.Kind == block.Function:
		return "function"
	}
	return "thunk"
}

func (g *generator) distinctNames(sites []uint32, otherwise func(i int) string) []string {
	names, used := make([]string, len(sites)), map[string]bool{}
	for slot, site := range sites {
		base := identifier(g.sourceName(site), otherwise(slot))
		name := base
		for n := 2; used[name] || taken.MatchString(name) || token.IsKeyword(name) || types.Universe.Lookup(name) != nil; n++ {
			if name = base + strconv.Itoa(n); taken.MatchString(name) {
				name = base + "v" + strconv.Itoa(n)
			}
		}
		names[slot], used[name] = name, true
	}
	return names
}

func groupName(i int) string { return fmt.Sprint("blocks", i) }

func (g *generator) code(id block.ID) int { return int(fused.Code(g.image.Headers[id])) }

// definition returns a Go name for the definition that contains a source position.
func (g *generator) definition(pos uint32) string {
	name, ok := g.definitions[pos]
	if !ok {
		name = identifier(g.DefinitionAt(pos), "main")
		g.definitions[pos] = name
	}
	return name
}

func (g *generator) blockName(id block.ID) string {
	if b := &g.Blocks.Blocks[id]; b.Kind == block.Frame && b.Line == 0 && b.Operator == 0 {
		return fmt.Sprint("operand_", g.code(id)) // a frame that all uses of an operator share
	} else if b.Shape.Arms == 0 && b.Operator == 0 {
		return fmt.Sprintf("%s_%d", g.definition(b.Pos), g.code(id))
	}
	return fmt.Sprintf("%s_%d", g.noun(id), g.code(id))
}

// origin names the header of the integers that a literal or an operator makes.
func (g *generator) origin(i uint32) *jen.Statement {
	g.origins[i] = true
	return jen.Id(fmt.Sprintf("%s_from_%d", cmp.Or(results[g.Blocks.Origins[i].Op], "literal"), i))
}

// header names the first word of a block's records.
func (g *generator) header(id block.ID) *jen.Statement {
	if id < block.FirstOwn {
		return g.fused([]string{"True", "False", "Pair", "Partial1", "Partial2"}[id])
	}
	if !g.plan.Compiles(id) {
		g.headers = append(g.headers, id)
	}
	return jen.Id(g.blockName(id))
}

func (g *generator) staticOffset(index int32) int {
	return int(g.image.Addresses[index]) - fused.FirstStatic
}

func (g *generator) staticName(index int32) string {
	g.named[index] = true
	r := g.Blocks.Statics[index]
	name := g.noun(r.Block)
	switch b := &g.Blocks.Blocks[r.Block]; {
	case r.Block == block.Integer:
		name = strings.Replace(fmt.Sprint("int", r.Value), "-", "Minus", 1)
	case r.Block == block.Primitive && !g.Blocks.Origins[r.Origin].Op.IsOperator():
		name = cmp.Or(g.Blocks.Origins[r.Origin].Op.String(), "fixedPoint")
	case r.Block == block.Primitive:
		name = cmp.Or(results[g.Blocks.Origins[r.Origin].Op], "comparison") + "Operator"
	case b.Shape.Arms == 0 && b.Operator == 0:
		name = g.definition(b.Pos)
	}
	return fmt.Sprintf("%s_at%d", name, g.staticOffset(index))
}

// address names a static record.
func (g *generator) address(index int32) *jen.Statement {
	if index <= int32(block.False) {
		return g.fused([]string{"StaticTrue", "StaticFalse"}[index])
	}
	return jen.Id(g.staticName(index))
}

// describe says which source line and which transitions a block stands for.
func (g *generator) describe(id block.ID, names []string) []string {
	b := &g.Blocks.Blocks[id]
	what := "a shared thunk"
	var steps []string
	switch b.Kind {
	case block.Function:
		what = `\` + strings.Join(names[1+b.Free:][:b.Params], " ")
		steps = append(steps, times(b.Params, "R4 ⅋ R3 R1"))
	case block.Frame:
		what = names[0] + " is back"
		steps = append(steps, "R5")
	}
	if b.Kind == block.Thunk && b.Operator != 0 {
		what = "a thunk of the operator " + b.Operator.String()
	}
	if b.Shape.Arms > b.Params {
		what = "the constructor " + what + "." + fmt.Sprint(b.Head.Index == int32(block.True))
	} else if b.Shape.Arms > 0 {
		what = "the constructor " + what + "." + strings.Join(append(names[1+b.Free+b.Shape.Pick:][:1:1], names[1:][:b.Free]...), " ")
	}
	steps = append(steps, g.lastSteps(b)...)

	lines := []string{"// " + what + ": " + strings.Join(steps, ", ")}
	if b.Pos != 0 {
		lines = slices.Insert(lines, 0, g.quote(b.Pos))
	}
	return lines
}

// quote returns a comment with a position's place, and the text of its line.
func (g *generator) quote(pos uint32) string {
	file, line, _ := g.Position(pos)
	text := strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) && r != utf8.RuneError {
			return r
		}
		return ' '
	}, g.LineAt(pos))
	return strings.TrimSpace(fmt.Sprintf("// %s:%d: %s", plain(filepath.Base(file)), line, strings.TrimSpace(text)))
}

// lastSteps names the exact gear's transitions that the end of a block stands for.
func (g *generator) lastSteps(b *block.Block) (steps []string) {
	var head block.Record
	switch b.Head.Place {
	case block.Static:
		head = g.Blocks.Statics[b.Head.Index]
	case block.Local:
		head = b.Lets[b.Head.Index].Record
	}
	switch made := &g.Blocks.Blocks[head.Block]; {
	case head.Block == block.Primitive && g.Blocks.Origins[head.Origin].Op.IsEffect():
		return []string{"Effect"}
	case head.Block == block.Primitive, b.Kind == block.Frame && b.Operator != 0:
		return []string{"δ"}
	case len(b.Args) > 0:
		steps = append(steps, times(len(b.Args), "Ax ⊗ D Cut"))
		fallthrough
	default:
		if made.Operator != 0 {
			return append(steps, "Op Turn δ")
		} else if b.Head.Place == block.Local && made.Kind == block.Function || head.Block == block.Integer {
			return append(steps, "!")
		}
		return append(steps, "Ax C Cut")
	}
}

func times(n int, steps string) string {
	if n == 1 {
		return steps
	}
	return fmt.Sprintf("%d × (%s)", n, steps)
}
