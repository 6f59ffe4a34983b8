package picture

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"

	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// A Glyph is how a node looks.
type Glyph struct {
	Kind     graph.Kind // or Door
	Text     string     // from the program: a variable, a constant, an operator
	Opens    string     // the definition that a Folded is, or is a part of
	Premises uint32     // of a C, or the lanes of a Folded
	Garbage  bool
	Frozen   bool // it waits for a redex that was declined
}

// The kinds that the arena does not have.
const (
	Door   graph.Kind = 255 - iota // a ? node, which it leaves implicit
	Folded                         // a whole term
	Title                          // of a box
)

var symbols = map[graph.Kind]string{
	graph.Ax: "Ax", graph.Cut: "Cut", graph.Tensor: "⊗", graph.Par: "⅋", graph.Bang: "!", Door: "?",
	graph.Dereliction: "D", graph.Contraction: "C", graph.Stuck: "@", graph.Input: "input",
}

// GlyphOf returns the glyph of the node that a belongs to.
func GlyphOf(g *graph.Graph, a graph.Addr) Glyph {
	n := graph.Node(a)
	glyph := Glyph{Kind: g.Kind(n)}
	switch glyph.Kind {
	case graph.Contraction:
		glyph.Text, glyph.Premises = g.Names[g.Site(n).Name], g.Words[n+graph.Count]
	case graph.Number:
		if value := g.Number(n); value.Big != nil && value.Big.BitLen() > 3*longestText {
			glyph.Text = "[" + strconv.Itoa(value.Big.BitLen()) + " bits]"
		} else {
			glyph.Text, _ = value.Digits(nil)
		}
	case graph.Op:
		glyph.Text = g.Origin(n).Op.String()
	case graph.Atom:
		glyph.Text = HeadOf(g, gear.Answer{Probe: g.Words[n+graph.Value]})
	}
	if len(glyph.Text) > longestText {
		glyph.Text = strings.ToValidUTF8(glyph.Text[:longestText], "") + "…"
	}
	return glyph
}

// longestText bounds the bytes of a name or an integer, which a picture may repeat at every node.
const longestText = 300

// HeadOf spells a constant or an integer.
func HeadOf(g *graph.Graph, a gear.Answer) string {
	switch {
	case int64(a.Probe) < int64(len(g.Constants)):
		return g.Constants[a.Probe]
	case a.Infix():
		return "(" + a.Word() + ")"
	case a.Probe >= gear.Integer:
		return a.Word()
	}
	return "_" // a probe that print left behind
}

// String is the glyph in plain text, such as "C₂ x".
func (g Glyph) String() string {
	symbol := symbols[g.Kind]
	if g.Kind == graph.Contraction {
		symbol += strings.Map(func(digit rune) rune { return digit - '0' + '₀' }, g.premises())
	}
	return strings.TrimSpace(symbol + " " + g.short())
}

func (g Glyph) premises() string { return strconv.FormatUint(uint64(g.Premises), 10) }

// short is Text, cut to a width that leaves room for an integer.
func (g Glyph) short() string { return columns.Truncate(Printable(g.Text), 20, "…") }

// columns measures text the same in every locale.
var columns = &runewidth.Condition{}

// Printable replaces what neither a page nor a terminal should be sent.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}

// radius is half the height of every node.
const radius = 9

// halfWidth is enough for the glyph's text, in the fonts of the style sheet.
func (g Glyph) halfWidth() int {
	const letter, digit = 7, 5
	switch g.Kind {
	case graph.Ax:
		return 13
	case graph.Cut:
		return 15
	case graph.Tensor, graph.Par, graph.Bang, graph.Dereliction, Door:
		return radius
	case Folded:
		return max(16+letter*columns.StringWidth(g.short()), lanePitch*(1+int(g.Premises))) / 2
	case graph.Contraction:
		return (23 + digit*len(g.premises()) + letter*columns.StringWidth(g.short())) / 2
	}
	return max(radius+2, (12+letter*columns.StringWidth(g.String()))/2)
}
