package govalue

import "github.com/dgoim/dgoimc/runtime/fused"

// The indices of the builtins. After these comes one for each number of parameters that a Go function can have.
const (
	nodeBuiltin = iota
	gapBuiltin
	identityBuiltin

	// The prelude compares text a bit at a time, which would take most of the time of a typical rule.
	// So in an embedded program, mapGet and equalText each try a shortcut first. That is a builtin
	// which takes the same two arguments and a default, and gives the default if it cannot answer
	// without evaluating something. The default is the prelude's answer.
	SearchBuiltin
	EqualBuiltin

	firstFunctionBuiltin
)

var builtins = func() []fused.Builtin {
	all := []fused.Builtin{
		nodeBuiltin:     {Arity: NodeFields + 2, Call: node},
		gapBuiltin:      {Arity: gapFields + 2, Call: last},
		identityBuiltin: {Arity: 1, Call: last},
		SearchBuiltin:   {Arity: 3, Call: search},
		EqualBuiltin:    {Arity: 3, Call: equal},
	}
	for params := range maxParams + 1 {
		all = append(all, fused.Builtin{Arity: effectsOfFunction + params, Call: handOver})
	}
	return all
}()

// equal is the shortcut of equalText.
func equal(m *fused.Machine, args []uint32) []uint32 {
	if order, known := compareText(m, args[0], args[1]); known && order == 0 {
		args[2] = fused.StaticTrue
	} else if known {
		args[2] = fused.StaticFalse
	}
	return args[2:]
}
