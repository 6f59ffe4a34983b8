package equality

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// Describe returns the place where two normal forms differ, and the head of each there.
// Binders have the names that they have in a printed normal form.
func Describe(p *fused.Parting, constants []string) (place, left, right string) {
	prefix := readback.BinderPrefix(constants)
	// spine returns a head with its arguments, of which one may be shown.
	spine := func(a gear.Answer, shown int, text string) string {
		words := slices.Repeat([]string{"_"}, 1+a.Args)
		words[shown] = text
		switch {
		case a.Function:
			return fmt.Sprintf(`\%s%d.%s`, prefix, int(a.Probe)-len(constants), words[0])
		case a.Infix():
			words[0], words[1] = "("+words[1], a.Word()
			words[2] += ")"
		case a.Probe >= gear.Integer:
			words[0] = a.Word()
		case int(a.Probe) < len(constants):
			words[0] = constants[a.Probe]
		default:
			words[0] = fmt.Sprint(prefix, int(a.Probe)-len(constants))
		}
		return strings.Join(words, " ")
	}
	const most = 24
	place, steps := "□", uint64(0)
	for _, turn := range slices.Backward(p.Path) {
		for i := uint64(0); i < turn.Times && steps+i < most; i++ {
			if place != "□" && !turn.Function {
				place = "(" + place + ")"
			}
			place = spine(turn.Answer, turn.Into, place)
		}
		steps += turn.Times
	}
	if steps > most {
		place = fmt.Sprintf("… %s, which is %d levels down", place, steps)
	}
	return place, spine(p.Left, 0, "_"), spine(p.Right, 0, "_")
}
