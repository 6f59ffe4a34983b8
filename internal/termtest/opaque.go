package termtest

import (
	"strings"

	"pgregory.net/rapid"
)

// opaque is the identity, computed by a recursion, which no optimiser here unrolls.
const opaque = `let opaque = let go = \n.n (\x.x) go in go (\z\s.s (\z\s.z)) in `

// Hide returns a term with the same normal form as source, in which some parts
// are unknown until it runs. Otherwise the optimiser would leave little to run.
func Hide(t *rapid.T, source string) string {
	var b strings.Builder
	b.WriteString("(" + opaque)
	oneIn := rapid.IntRange(1, 8).Draw(t, "one in")
	for _, part := range strings.SplitAfter(source, "(") {
		b.WriteString(part)
		if strings.HasSuffix(part, "(") && int(rapid.Uint16().Draw(t, "hide"))%oneIn == 0 {
			b.WriteString("opaque ")
		}
	}
	return b.String() + ")"
}
