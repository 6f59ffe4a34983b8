package codegen

import "bytes"

// viewCall starts each call of Arena.At. It is one token, since unformatted code would have spaces in it.
const viewCall = "mem.At("

// expands reports whether to inline the calls of Arena.At in the groups. Go's compiler would do
// the same, but there are so many that it takes a third longer. The result is hard to read.
func (g *generator) expands() bool { return g.Unread && g.Flat }

// expandViews does that to a group's text, in which base is the start of the arena.
func expandViews(text []byte) []byte {
	out := make([]byte, 0, 2*len(text))
	var open []bool // for each bracket that is open, whether it is such a call's
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == viewCall[0] && bytes.HasPrefix(text[i:], []byte(viewCall)):
			out, open = append(out, "fused.View(unsafe.Add(base, 4*uintptr"...), append(open, true)
			i += len(viewCall) - 1
		case c == '(':
			open = append(open, false)
		case c == ')' && len(open) > 0:
			if open[len(open)-1] {
				out = append(out, "))"...)
			}
			open = open[:len(open)-1]
		}
		out = append(out, text[i])
	}
	return out
}
