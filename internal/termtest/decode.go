package termtest

import (
	"fmt"
	"strings"
)

// FromBytes reads any bytes as a closed program, a node from each, so that all
// that a fuzzer tries gets past the parser. The first byte says whether the
// program is pure, has integers, or has effects too.
func FromBytes(data []byte) string {
	d := decoder{rest: data}
	d.kinds = []int{11, 14, 16}[d.next()%3]
	return d.term(0)
}

type decoder struct {
	rest  []byte
	kinds int
}

func (d *decoder) next() int {
	if len(d.rest) == 0 {
		return 0
	}
	b := d.rest[0]
	d.rest = d.rest[1:]
	return int(b)
}

func (d *decoder) term(depth int) string {
	b := d.next()
	of := func(choices ...string) string { return choices[b/d.kinds%len(choices)] }
	switch b % d.kinds {
	case 0, 1, 2:
		if depth == 0 {
			return `(\x.x)`
		}
		return fmt.Sprint("v", depth-1-b/d.kinds%depth)
	case 3, 4:
		return fmt.Sprintf(`(\v%d.%s)`, depth, d.term(depth+1))
	case 5, 6:
		return fmt.Sprintf("(%s %s)", d.term(depth), d.term(depth))
	case 7:
		return fmt.Sprintf("(%s %s %s)", d.term(depth), d.term(depth), d.term(depth))
	case 8:
		return fmt.Sprintf("(let v%d = %s in %s)", depth, d.term(depth+1), d.term(depth+1))
	case 9:
		return "(" + of(combinators...) + ")"
	case 10:
		return fmt.Sprintf("(%s %s)", of(append(fixedPoints, "("+opaque+"opaque)")...), d.term(depth))
	case 11:
		return of("0", "1", "2", "3", "(-1)", "9223372036854775807")
	case 12, 13:
		return fmt.Sprintf("(%s %s %s)", d.term(depth), of(strings.Fields("+ - * / % == != < <= > >=")...), d.term(depth))
	case 14:
		return fmt.Sprintf("(%s %s %s)", of("print", "set", "choose"), d.term(depth), d.term(depth))
	}
	return of("print", "set", "choose", "get", "read")
}
