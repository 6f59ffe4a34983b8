package compare

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

func (r Row) label() string {
	if r.MaxNodes != 0 {
		return fmt.Sprintf("%s %d", r.Strategy, r.MaxNodes)
	}
	return string(r.Strategy)
}

// Table lays rows out under a heading. It has a column of times if they do.
func Table(rows []Row) []byte {
	const timeColumn = 5
	cells := [][]string{{"strategy", "β-steps", "transitions", "peak graph", "peak token", "time", "outcome"}}
	for _, r := range rows {
		cells = append(cells, []string{
			r.label(), strconv.FormatUint(r.B, 10), strconv.FormatUint(r.Transitions, 10),
			strconv.FormatInt(r.PeakNodes, 10), strconv.FormatInt(r.PeakToken, 10),
			fmt.Sprintf("%.1f ms", r.Seconds*1000), cmp.Or(r.Message, r.Outcome),
		})
	}
	timed := slices.ContainsFunc(rows, func(r Row) bool { return r.Seconds > 0 })
	widths := make([]int, len(cells[0]))
	for _, line := range cells {
		for i, cell := range line {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, line := range cells {
		fmt.Fprintf(&text, "%-*s", widths[0], line[0])
		for i := 1; i < timeColumn || i == timeColumn && timed; i++ {
			fmt.Fprintf(&text, "  %*s", widths[i], line[i])
		}
		fmt.Fprintf(&text, "  %s\n", line[timeColumn+1])
	}
	return []byte(text.String())
}

// JSON returns a line for each row.
func JSON(rows []Row) []byte {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	for _, r := range rows {
		encoder.Encode(r) // nothing in a Row can fail
	}
	return text.Bytes()
}
