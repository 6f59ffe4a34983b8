package budget

import (
	"strconv"
	"strings"
)

var units = [...]struct {
	name  string
	bytes int64
}{
	{"TiB", 1 << 40}, {"GiB", 1 << 30}, {"MiB", 1 << 20}, {"KiB", 1 << 10}, {"B", 1},
	{"TB", 1e12}, {"GB", 1e9}, {"MB", 1e6}, {"kB", 1e3},
	{"T", 1 << 40}, {"G", 1 << 30}, {"M", 1 << 20}, {"K", 1 << 10}, {"", 1},
}

// ParseSize reads a number of bytes. Zero stands for the default limit.
func ParseSize(text string) (int64, error) {
	name := strings.TrimLeft(text, "0123456789.")
	n, err := strconv.ParseFloat(text[:len(text)-len(name)], 64)
	for _, unit := range units {
		size := n * float64(unit.bytes)
		if err == nil && strings.EqualFold(strings.TrimSpace(name), unit.name) && size < 1<<62 && (size >= 1 || n == 0) {
			return int64(size), nil
		}
	}
	return 0, strconv.ErrSyntax
}

// FormatSize writes a number of bytes in the largest unit that divides it.
func FormatSize(size int64) string {
	i := 0
	for size%units[i].bytes != 0 {
		i++
	}
	return strconv.FormatInt(size/units[i].bytes, 10) + units[i].name
}
