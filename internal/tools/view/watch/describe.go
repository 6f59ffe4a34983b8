package watch

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dgoim/dgoimc/internal/tools/view/picture"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// A Kind is a class of transitions.
type Kind string

const (
	Pass    Kind = "pass"
	Turn    Kind = "turn" // the token changes course, and the graph stays
	Rewrite Kind = "rewrite"
	Beta    Kind = "beta"
	End     Kind = "end" // there is no transition
)

func kindOf(t exact.Transition) Kind {
	switch t {
	case exact.Stop:
		return End
	case exact.R2, exact.R3:
		return Beta
	case exact.R1, exact.R4, exact.R5, exact.R6, exact.R7, exact.Stuck, exact.Delta, exact.Effect:
		return Rewrite
	case exact.Turn, exact.Arg, exact.Call, exact.Switch:
		return Turn
	}
	return Pass
}

// Next is the transition that comes next, named as in a trace and explained in a line.
type Next struct {
	Name        string `json:"name"`
	Kind        Kind   `json:"kind"`
	Explanation string `json:"explanation"`
}

func describe(s strategy.State, t exact.Transition) Next {
	next := Next{Name: t.String(), Kind: kindOf(t)}
	switch {
	case t == exact.Stop:
		next.Explanation = explainStop(s)
	case !s.Rewriting && t == exact.Turn:
		next.Explanation = "The token has found the left operand. It notes that, goes back to the operator, and asks for the right one."
	case !s.Rewriting && t == exact.Delta:
		next.Kind = Turn
		next.Explanation = "The token has found both operands, and goes back to the operator with the result. " +
			"A comparison sends it on as true or false would."
	case next.Kind != Pass:
		next.Explanation = explainRule(s, t)
	case s.Rewriting:
		next.Explanation = explainPass(s, t)
	default:
		next.Explanation = cmp.Or(explainSignature(s, t), explainPass(s, t))
	}
	return next
}

func explainStop(s strategy.State) string {
	switch glyph := picture.GlyphOf(s.Graph, s.Token); glyph.Kind {
	case graph.Par:
		return "The token has found a λ with no argument waiting. That box is the answer, a weak head normal form."
	case graph.Number:
		return "The token has found the integer " + glyph.Text + ", which is the answer."
	}
	if s.Graph.Kind(s.Token) == graph.Op {
		return "The token has the result of this operation, which is the answer."
	}
	return "The token has found a constant at the head, so the term is a weak head normal form."
}

// variable names the variable of the C that a port belongs to.
func variable(g *graph.Graph, c graph.Addr) string {
	return cmp.Or(picture.Printable(picture.GlyphOf(g, c).Text), "the variable")
}

func side(port graph.Addr) (name, symbol string) {
	if port == graph.Node(port)+graph.Left {
		return "left", "l"
	}
	return "right", "r"
}

func explainPass(s strategy.State, t exact.Transition) string {
	g := s.Graph
	switch t {
	case exact.Ax:
		switch next := g.Words[s.Token^graph.Out^graph.Other]; {
		case s.Token == graph.Node(s.Token)+graph.Other:
			return "The token crosses an Ax backwards, and goes down to what uses this term."
		case g.Kind(next) == graph.Contraction:
			return "This Ax is an occurrence of " + variable(g, next) + ". The token crosses it, and goes down to look the value up."
		}
		return "This Ax is the result of an application. The token crosses it, and goes down to find the function."
	case exact.Cut:
		return "The token crosses the Cut, and goes up its other premise."
	case exact.Tensor, exact.Par:
		if !s.Up {
			name, symbol := side(s.Token)
			return fmt.Sprintf("The token comes down the %s premise of a %v, and pushes %s to remember that.", name, t, symbol)
		}
		symbol := s.Stack[len(s.Stack)-1]
		way := map[string]string{"⅋l": "to the λ's variable", "⅋r": "into the λ's body", "⊗l": "into the argument", "⊗r": "to the application's result"}
		return fmt.Sprintf("The token pops %s, which sends it up through the %v %s.", symbol, t, way[t.String()+symbol])
	case exact.Bang:
		return "The token has reached a value. It enters the box by its principal door."
	case exact.Dereliction:
		return "The token passes a D, which asks for the function's box to be opened."
	case exact.Contraction:
		return "The token passes the C that gathers every occurrence of " + variable(g, s.Token) + "."
	case exact.Op:
		return "The token passes the operation " + picture.GlyphOf(g, s.Token).Text + ", and goes up its first operand."
	}
	return "The token passes the application of a constant."
}

// explainSignature covers the passes that differ when there are no rewrites.
func explainSignature(s strategy.State, t exact.Transition) string {
	var down, up string
	switch t {
	case exact.Dereliction:
		down, up = "The token passes a D, and pushes the signature d: one use of a box.", "The token goes back up through a D, and pops its d."
	case exact.Bang:
		down = "The token leaves a box by its principal door. The top of the box stack moves back to the stack."
		up = "The token enters a box. The top signature, which says in which copy, moves to the box stack."
	case exact.Contraction:
		name := variable(s.Graph, s.Token)
		down = "The token passes the C of " + name + ". The top signature σ becomes c(i,σ), to remember premise i."
		up = "The top signature c(i,σ) sends the token back up premise i of the C of " + name + ", and becomes σ."
	case exact.Op:
		up = "The token notes the operation and its own stacks, and starts afresh to ask for the first operand."
	case exact.Door:
		down = "The token leaves a box by a side door. It pops σ from the box stack, and the top signature τ becomes p(σ,τ)."
		up = "The token enters a box by a side door. The top signature p(σ,τ) becomes τ, and σ goes on the box stack."
	}
	if s.Up {
		return up
	}
	return down
}

func explainRule(s strategy.State, t exact.Transition) string {
	g := s.Graph
	entry := func(depth int) graph.Addr { return graph.Node(s.History[len(s.History)-1-depth]) }
	switch t {
	case exact.R1:
		return "An Ax meets a Cut, and both go: the function's body now stands where the application was."
	case exact.R2, exact.R3:
		name := variable(g, g.Words[entry(0)+graph.Left])
		return "β-step. The ⅋ and the ⊗ go. One Cut joins " + name + " to the argument, and another the body to the result."
	case exact.R4:
		return "A D meets a box, and opens it: the D and all the box's doors go."
	case exact.R5:
		return "An Ax meets a Cut, and both go: the value now stands where the variable was."
	case exact.R6:
		return "Substitution. There are other uses of " + variable(g, entry(2)) + ", so its box is copied, and this occurrence takes the copy."
	case exact.R7:
		return "Substitution. This is the last use of " + variable(g, entry(2)) + ", so the C goes, and the box moves without a copy."
	case exact.Stuck:
		return "A constant has no box to open. With its argument it becomes a new value, drawn as @."
	case exact.Turn:
		return "The left operand is a value, so the token turns to the right one."
	case exact.Delta:
		return "Both operands of " + g.Origin(entry(1)).Op.String() + " are values, so the operation gives way to its result."
	case exact.Effect:
		return "Effect: " + effects[g.Origin(entry(redexSize(s, t)-1)).Op]
	case exact.Arg:
		return "By value the argument is evaluated before the call, so the token turns up the left premise of the ⊗."
	case exact.Call:
		return "The argument is a value, so the token turns to the function."
	}
	return "The graph would outgrow its budget. Rewriting ends here, and the token goes on by passes alone."
}

var effects = map[ground.Op]string{
	ground.Print:       "print reads its first operand back and writes it, all in this step. Its second operand goes on.",
	ground.PrintInline: "printInline reads its first operand back and writes it, all in this step. Its second operand goes on.",
	ground.DebugPrint:  "debugPrint reads the start of its first operand back and writes it to standard error. Its second operand goes on.",
	ground.ReadLine:    "readLine applies its second operand to the next line. If there is none, its first operand goes on.",
	ground.Fail:        "failWith ends the run with its operand, unless that is stuck.",
	ground.Set:         "set stores its first operand as the state. Its second operand goes on.",
	ground.Get:         "get applies its operand to the state.",
	ground.Read:        "read applies its operand to the next word of the input.",
	ground.Choose:      "choose goes on with one of its operands, at random, and drops the other.",
	ground.Pass:        "an argument is handed to a Go function.",
	ground.Call:        "a Go function is called.",
}

// Title names a strategy for a reader.
func (o Options) Title() string {
	switch o.Strategy {
	case strategy.Name:
		return "call-by-name"
	case strategy.Value:
		return "call-by-value"
	case strategy.ValueRL:
		return "call-by-value, right to left"
	case strategy.Hybrid:
		return fmt.Sprintf("hybrid, %d nodes", cmp.Or(o.MaxNodes, strategy.DefaultMaxNodes))
	case strategy.Mixed:
		return o.mixedTitle()
	}
	return "call-by-need"
}

func (o Options) mixedTitle() string {
	title := "mixed"
	if len(o.Pass) > 0 {
		title += ", passing " + strings.Join(o.Pass, " and ")
	}
	if o.MaxCopy > 0 {
		title += fmt.Sprintf(", copies of %d nodes", o.MaxCopy)
	}
	if o.MaxNodes > 0 {
		title += fmt.Sprintf(", %d nodes", o.MaxNodes)
	}
	return title
}
