// Package runtime is the root of the code that is compiled into every executable: the two
// evaluators, which we call gears, and their input, output and limits. docs/glossary.md
// explains the words that these packages use.
//
// To see the paper's machine, which takes a few hundred lines, read these in order:
//
//  1. graph/graph.go: nodes, ports and boxes, stored in one array of words
//  2. exact/machine.go: the main loop, advance, which moves the token
//  3. exact/rules.go: the rewrite rules R1 to R7, a function for each
//
// The other parts can be read in any order:
//
//	exact/arena.go     the exact gear's garbage collector
//	ground, effect     integers and side effects; their rules are in exact/ground.go
//	passes, strategy   call-by-name, and mixing it with rewriting; call-by-value is in exact/value.go
//	fused              the fast evaluator, with closures and thunks; start at layout.go
//	gear, readback     the interface of both gears, and printing a normal form through it
//	notation           printing a graph as source text, without evaluating it
//	launch             an executable's flags and streams, and the choice of gear
//	fault              errors as data, and the advice that they give
//	budget, memory     the limits of a run, and how much memory the machine has
//
// These packages import only the standard library and one another, and build with Go 1.22.
// This package embeds their source, so that dgoimc can build an executable with no checkout
// and no network. It is not itself part of an executable.
package runtime
