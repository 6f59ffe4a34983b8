package compare

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// label names a run, as in "hybrid 500" or "mixed pass tree".
func (r Row) label() string { return strings.TrimSpace(string(r.Strategy) + " " + r.setting()) }

func (r Row) setting() string {
	var words []string
	if r.MaxNodes != 0 {
		words = append(words, fmt.Sprint(r.MaxNodes))
	}
	if r.MaxCopy != 0 {
		words = append(words, fmt.Sprint("copy ", r.MaxCopy))
	}
	if len(r.Pass) > 0 {
		words = append(words, "pass "+strings.Join(r.Pass, ","))
	}
	return strings.Join(words, " ")
}

// Table lays rows out under a heading. It has columns of live nodes and of times if they do.
func Table(rows []Row) []byte {
	cells := [][]string{{"strategy", "β-steps", "transitions", "peak graph", "peak live", "peak token", "time", "outcome"}}
	for _, r := range rows {
		cells = append(cells, []string{
			r.label(), fmt.Sprint(r.B), fmt.Sprint(r.Transitions), fmt.Sprint(r.PeakNodes), fmt.Sprint(r.PeakLive),
			fmt.Sprint(r.PeakToken), fmt.Sprintf("%.1f ms", r.Seconds*1000), cmp.Or(r.Message, r.Outcome),
		})
	}
	hidden := map[string]bool{
		"peak live": !slices.ContainsFunc(rows, func(r Row) bool { return r.PeakLive > 0 }),
		"time":      !slices.ContainsFunc(rows, func(r Row) bool { return r.Seconds > 0 }),
	}
	widths := make([]int, len(cells[0]))
	for _, line := range cells {
		for i, cell := range line {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, line := range cells {
		fmt.Fprintf(&text, "%-*s", widths[0], line[0])
		last := len(line) - 1
		for i := 1; i < last; i++ {
			if !hidden[cells[0][i]] {
				fmt.Fprintf(&text, "  %*s", widths[i], line[i])
			}
		}
		fmt.Fprintf(&text, "  %s\n", line[last])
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

// CSV returns a heading with the names that JSON has, and a line for each row.
func CSV(rows []Row) []byte {
	lines := [][]string{strings.Fields(
		"strategy max_nodes max_copy pass outcome message b transitions peak_nodes peak_token peak_live declined seconds")}
	for _, r := range rows {
		lines = append(lines, []string{
			string(r.Strategy), unlessZero(r.MaxNodes), unlessZero(r.MaxCopy), strings.Join(r.Pass, " "), r.Outcome, r.Message,
			fmt.Sprint(r.B), fmt.Sprint(r.Transitions), fmt.Sprint(r.PeakNodes), fmt.Sprint(r.PeakToken), fmt.Sprint(r.PeakLive),
			fmt.Sprint(r.Declined), unlessZero(r.Seconds),
		})
	}
	return joinCSV(lines)
}

func unlessZero[T int64 | float64](n T) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprint(n)
}

func joinCSV(lines [][]string) []byte {
	var text bytes.Buffer
	csv.NewWriter(&text).WriteAll(lines) // a Buffer cannot fail
	return text.Bytes()
}
