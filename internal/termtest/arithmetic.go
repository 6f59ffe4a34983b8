package termtest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pgregory.net/rapid"
)

// Arithmetic generates programs that end, with an integer or else an error.
// With effects, they also print, read, choose, get and set, in any place.
func Arithmetic(effects bool) *rapid.Generator[string] {
	return arithmetic{effects: effects}.programs()
}

// ByValue is Arithmetic with effects, whose recursions have their branches under λs.
func ByValue() *rapid.Generator[string] { return arithmetic{effects: true, guarded: true}.programs() }

func (settings arithmetic) programs() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		a := settings
		a.t = t
		return a.integer(rapid.IntRange(6, 70).Draw(t, "size"))
	})
}

// An arithmetic generator keeps to types, or few programs would get far. The
// names in scope start with i for an integer, f for a function, b for a boolean
// and p for a pair.
type arithmetic struct {
	generator
	effects, guarded bool
	names            int
}

func (a *arithmetic) conditional(test, yes, no string) string {
	if a.guarded {
		return fmt.Sprintf(`(%s) (\_.%s) (\_.%s) 0`, test, yes, no)
	}
	return fmt.Sprintf("(%s) %s %s", test, yes, no)
}

func (a *arithmetic) fresh(kind string) string {
	a.names++
	return kind + strconv.Itoa(a.names)
}

func (a *arithmetic) with(part func(int) string, size int, names ...string) string {
	a.scope = append(a.scope, names...)
	defer func() { a.scope = a.scope[:len(a.scope)-len(names)] }()
	return part(size)
}

// variable mostly picks a name of some kind, if the size is small and there is one.
func (a *arithmetic) variable(kind string, size int) (string, bool) {
	names := slices.DeleteFunc(slices.Clone(a.scope), func(name string) bool { return !strings.HasPrefix(name, kind) })
	if len(names) == 0 || size > 4 || a.pick(5) == 0 {
		return "", false
	}
	return a.of(names), true
}

func (a *arithmetic) split(size int) (int, int) {
	some := 1 + a.pick(max(size-1, 1))
	return some, size - some
}

// around puts a definition or an effect around a part of any type, or a choice between two.
func (a *arithmetic) around(part func(int) string, size int) string {
	some, rest := a.split(size)
	way := a.pick(5)
	if a.effects && a.pick(2) == 0 {
		way = 5 + a.pick(6)
	}
	switch i := a.fresh("i"); way {
	case 0, 1, 2, 3:
		name := a.fresh("ifbp"[way : way+1])
		value := []func(int) string{a.integer, a.function, a.boolean, a.pair}[way](some)
		return fmt.Sprintf("(let %s = %s in %s)", name, value, a.with(part, rest, name))
	case 4:
		return fmt.Sprintf("(%s %s %s)", a.boolean(some), part(rest/2), part(rest/2))
	case 5, 6, 7:
		return fmt.Sprintf("(%s %s %s)", a.of([]string{"print", "print", "set"}), a.integer(some), part(rest))
	case 8:
		return fmt.Sprintf("(choose %s %s)", part(some), part(rest))
	default:
		return fmt.Sprintf(`(%s (\%s.%s))`, a.of([]string{"get", "read"}), i, a.with(part, size-1, i))
	}
}

func (a *arithmetic) integer(size int) string {
	if name, ok := a.variable("i", size+3); ok {
		return name
	}
	if size <= 1 {
		if a.pick(150) == 149 {
			return a.of([]string{"0", "4611686018427387904", "(-9223372036854775808)", `(\x.x)`, "(1 2)", "(failWith 5)"})
		}
		return a.of(strings.Fields("1 2 3 5 7 10 (-1) (-4) 70000"))
	}
	some, rest := a.split(size)
	switch x, y := a.fresh("i"), a.fresh("i"); a.pick(12) {
	case 0, 1, 2:
		return fmt.Sprintf("(%s %s %s)", a.integer(some), a.of(strings.Fields("+ + + + - - - * * / %")), a.integer(rest))
	case 3, 4:
		return fmt.Sprintf("(%s %s)", a.function(some), a.integer(rest))
	case 5:
		return fmt.Sprintf(`(%s (\%s %s.%s))`, a.pair(some), x, y, a.with(a.integer, rest, x, y))
	case 6:
		// A loop with an accumulator, which its last round may or may not need.
		body := a.conditional(x+" <= 0", a.with(a.integer, 1+a.pick(2), y), fmt.Sprintf("(loop (%s - 1) %s)", x, a.with(a.integer, rest, x, y)))
		return fmt.Sprintf(`(let loop = \%s %s.%s in loop %d %s)`, x, y, body, a.pick(4), a.integer(some))
	case 7:
		// A list that unfolds for ever, or is a cycle, and two of its elements.
		list := fmt.Sprintf(`\z.z %s list`, a.integer(some))
		return fmt.Sprintf(`(let list = %s in list (\%s t.t (\%s t.%s)))`,
			a.around(func(int) string { return "(" + list + ")" }, 2), x, y, a.with(a.integer, rest, x, y))
	}
	return a.around(a.integer, size)
}

func (a *arithmetic) function(size int) string {
	if name, ok := a.variable("f", size); ok {
		return name
	}
	some, rest := a.split(size)
	switch x, y := a.fresh("i"), a.fresh("i"); {
	case size <= 2:
	case a.pick(4) == 0:
		return a.around(a.function, size)
	case a.pick(4) == 0:
		return fmt.Sprintf(`((\%s %s.%s) %s)`, x, y, a.with(a.integer, rest, x, y), a.integer(some))
	case a.pick(4) == 0:
		// The thunk around the λ is made again each time the recursion unrolls.
		return fmt.Sprintf(`(let go = let %s = %s in \%s.%s in go)`, y, a.integer(some), x,
			a.conditional(x+" % 4 == 0", y, fmt.Sprintf("(%s + go (%s %% 4 / 2))", a.with(a.integer, rest, x, y), x)))
	}
	x := a.fresh("i")
	return fmt.Sprintf(`(\%s.%s)`, x, a.with(a.integer, size-1, x))
}

func (a *arithmetic) boolean(size int) string {
	if name, ok := a.variable("b", size); ok {
		return name
	}
	if size > 3 && a.pick(4) == 0 {
		return a.around(a.boolean, size)
	}
	some, rest := a.split(size)
	return fmt.Sprintf("(%s %s %s)", a.integer(some), a.of(strings.Fields("== != < <= > >=")), a.integer(rest))
}

func (a *arithmetic) pair(size int) string {
	if name, ok := a.variable("p", size); ok {
		return name
	}
	if size > 3 && a.pick(4) == 0 {
		return a.around(a.pair, size)
	}
	some, rest := a.split(size)
	return fmt.Sprintf(`(\z.z %s %s)`, a.integer(some), a.integer(rest))
}
