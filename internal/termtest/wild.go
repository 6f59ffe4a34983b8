package termtest

import "pgregory.net/rapid"

// Wild draws a small closed term with no care that it has a normal form. Half are an
// application of \x.x x, so that many have none.
func Wild() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		names := []string{"a", "b", "c", "d", "e"}
		var draw func(size, bound int) string
		draw = func(size, bound int) string {
			switch {
			case size <= 1 && bound > 0:
				return names[rapid.IntRange(0, bound-1).Draw(t, "variable")]
			case bound == 0 || bound < len(names) && rapid.IntRange(0, 2).Draw(t, "kind") == 0:
				return `(\` + names[bound] + "." + draw(size-1, bound+1) + ")"
			}
			left := rapid.IntRange(1, size-1).Draw(t, "left")
			return "(" + draw(left, bound) + " " + draw(size-left, bound) + ")"
		}
		fun := `(\a.a a)`
		if rapid.Bool().Draw(t, "any function") {
			fun = draw(rapid.IntRange(3, 8).Draw(t, "size"), 0)
		}
		return fun + " " + draw(rapid.IntRange(3, 12).Draw(t, "size"), 0)
	})
}
