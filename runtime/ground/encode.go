package ground

import (
	"errors"
	"fmt"
	"strings"
)

const originFormat = "%d %d %q %q %q %q %d %d %t %q %q\n"

// Encode returns origins as a string, a line for each, for an executable to embed.
func Encode(origins []Origin) string {
	var b strings.Builder
	for _, o := range origins {
		fmt.Fprintf(&b, originFormat, o.Op, o.Value, o.Place, o.Name, o.Within,
			o.At.File, o.At.Line, o.At.Col, o.Prelude, o.Hints[0], o.Hints[1])
	}
	return b.String()
}

// Decode undoes Encode.
func Decode(s string) (origins []Origin, err error) {
	for r := strings.NewReader(s); r.Len() > 0; {
		var o Origin
		_, err := fmt.Fscanf(r, originFormat, &o.Op, &o.Value, &o.Place, &o.Name, &o.Within,
			&o.At.File, &o.At.Line, &o.At.Col, &o.Prelude, &o.Hints[0], &o.Hints[1])
		if err != nil || int(o.Op) >= len(names) {
			return nil, errors.New("the embedded source positions are damaged")
		}
		origins = append(origins, o)
	}
	return origins, nil
}
