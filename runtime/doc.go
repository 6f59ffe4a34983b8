// Package runtime is the root of what an executable carries. Read it in this order.
//
// The paper's machine is the first few hundred lines:
//
//  1. graph/graph.go: nodes, ports and boxes in a flat array of words, the arena.
//  2. exact/machine.go, from advance: the rewrites-first loop, and its passes.
//  3. exact/rules.go: R1 to R7, a function each.
//
// The rest stands around that loop, and each part can be read alone:
//
//	exact/arena.go        frees the garbage that the paper keeps
//	ground, effect        integers and effects, with their rules in exact/ground.go
//	passes, strategy      the other strategies, with exact/value.go and exact/budget.go
//	gear, readback        how a result is asked for and printed, in either gear
//	notation              a graph as text
//	fused                 the machine specialised to one graph; start at layout.go
//	launch, memory        flags, streams and limits
//
// These packages import only the standard library and one another, and need no more
// than Go 1.22. This one holds their source, so that dgoimc can build an executable
// with no checkout and no network. Executables do not carry it.
package runtime
