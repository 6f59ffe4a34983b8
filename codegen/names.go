package codegen

import (
	"fmt"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// Blocks are called name_N and static records name_atN. No variable ends like
// that, or has one of the names that generated code uses itself.
var taken = regexp.MustCompile(`^(mem|pc|node|hp|sp|top|env|made|head|fused|ground|lhs|rhs|num|ok|r\d+|_*|.*_(at)?\d+)$`)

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

// variableNames returns a distinct name for each slot of a block.
func (g *generator) variableNames(b *block.Block) []string {
	names, used := make([]string, len(b.Sites)), map[string]bool{}
	for slot, site := range b.Sites {
		base := identifier(g.sourceName(site), "v")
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

func (g *generator) blockName(id block.ID) string {
	return fmt.Sprintf("%s_%d", identifier(g.sourceName(g.Blocks.Blocks[id].Name), "main"), g.code(id))
}

// header names the first word of a block's records.
func (g *generator) header(id block.ID) *jen.Statement {
	if id < block.FirstOwn {
		return g.fused([]string{"True", "False", "Pair"}[id])
	}
	return jen.Id(g.blockName(id))
}

func (g *generator) staticOffset(index int32) int {
	return int(g.image.Addresses[index]) - fused.FirstStatic
}

func (g *generator) staticName(index int32) string {
	g.named[index] = true
	b := &g.Blocks.Blocks[g.Blocks.Statics[index].Block]
	name := "data"
	if b.Shape.Arms == 0 && b.Kind != block.Ground {
		name = identifier(g.sourceName(b.Name), "main")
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
	what := "a shared cell"
	var steps []string
	switch b.Kind {
	case block.Function:
		what = `\` + strings.Join(names[1+b.Free:][:b.Params], " ")
		steps = append(steps, times(b.Params, "R4 ⅋ R3 R1"))
	case block.Frame:
		what = "the value of " + names[0] + " is back"
		steps = append(steps, "R5")
	}
	if b.Kind == block.Thunk && b.Operator != 0 {
		what = "a cell of the operator " + b.Operator.String()
	}
	if b.Shape.Arms > 0 {
		what = "the constructor " + what + "." + strings.Join(append(names[1+b.Free+b.Shape.Pick:][:1:1], names[1:][:b.Free]...), " ")
	}
	steps = append(steps, g.lastSteps(b)...)

	place := filepath.Base(g.Name)
	if pos := g.Graph.Sites[b.Line].Pos; pos != 0 {
		file, line, _ := g.Position(pos)
		place = fmt.Sprintf("%s:%d", filepath.Base(file), line)
	}
	return []string{"// " + what + ", at " + plain(place), "// " + strings.Join(steps, ", ")}
}

// lastSteps names the transitions with which a block leaves.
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
