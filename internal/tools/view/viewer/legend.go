package viewer

import (
	"github.com/dgoim/dgoimc/internal/tools/view/picture"
	"github.com/dgoim/dgoimc/runtime/graph"
)

type legendRow struct {
	Markup  string
	Meaning string
}

// legend explains the marks of a picture.
func legend() []legendRow {
	node := func(kind graph.Kind, text, class string) string {
		g := picture.Glyph{Kind: kind, Text: text}
		if kind == graph.Contraction {
			g.Premises = 2
		}
		return `<g class="` + g.Class() + class + `">` + g.Markup() + "</g>"
	}
	return []legendRow{
		{`<g class="token">` + picture.TokenMarkup + "</g>", "the token; its history is red"},
		{node(picture.Folded, "two", ""), "a definition; click to open it"},
		{`<rect class="box" x="-20" y="-9" width="40" height="18" rx="4"/>`, "a function, or another value"},
		{node(graph.Bang, "", ""), "the door of a box"},
		{node(picture.Door, "", ""), "where a variable leaves a box"},
		{node(graph.Par, "", ""), "a λ: its variable left, its body right"},
		{node(graph.Contraction, "x", ""), "the variable x, used twice"},
		{node(graph.Ax, "", ""), "a use of a variable, or a call's result"},
		{node(graph.Tensor, "", ""), "a call, with its argument on the left"},
		{node(graph.Dereliction, "", ""), "asks for a function's box to open"},
		{node(graph.Cut, "", ""), "joins a term to what uses it"},
		{node(graph.Number, "42", ""), "violet: an integer, an operation, or a constant such as a free variable"},
		{node(graph.Stuck, "", ""), "a constant that has met an argument"},
		{node(graph.Cut, "", " redex"), "is part of the next rewrite"},
		{node(graph.Ax, "", " frozen"), "frozen: it waits for a redex that was passed, and is never rewritten"},
		{node(graph.Cut, "", " garbage"), "faded: garbage, which the token can never reach again"},
	}
}

// A countRow explains one of the counts, which is named as by --stats.
type countRow struct{ Name, Meaning string }

var countLegend = []countRow{
	{"b", "β-steps: R2 and R3"},
	{"s", "substitutions: R6 and R7"},
	{"o", "overhead: every other transition"},
	{"passes", "moves of the token past a node, which leave the graph as it is"},
	{"R1", "an Ax and a Cut go, so a function's body takes the place of the call"},
	{"R2", "a β-step, for a token that has come from the argument"},
	{"R3", "a β-step: a ⅋ and a ⊗ go"},
	{"R4", "a D opens a function's box"},
	{"R5", "an Ax and a Cut go, so a value takes the place of a variable"},
	{"R6", "a value is copied for one use of its variable"},
	{"R7", "a value moves to the last use of its variable"},
	{"Stuck", "a constant is applied to an argument, which makes a new value"},
	{"Turn", "the token turns from an operator's left operand to its right"},
	{"δ", "an operator gives its result"},
	{"Effect", "an effect is performed, such as print"},
	{"Arg", "by value, the token turns to the argument"},
	{"Call", "by value, the token turns from the argument to the function"},
	{"Switch", "the hybrid strategy stops rewriting"},
	{"declined", "redexes that the mixed strategy passed, and did not rewrite"},
	{"peak nodes", "the largest graph so far"},
	{"peak history", "the longest history so far"},
	{"peak token", "the most symbols on the stacks of passes alone"},
}
