package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// A metric is a cost, so less is better. Its value is 0 where there is none.
type metric struct {
	title string
	value func(outcome) float64
}

const mebibyte = 1 << 20

var (
	runTime   = metric{"Run time (s)", func(o outcome) float64 { return o.run.Time.Seconds() }}
	runPeak   = metric{"Peak memory (MiB)", func(o outcome) float64 { return float64(o.run.Peak) / mebibyte }}
	buildTime = metric{"Build time (s)", func(o outcome) float64 { return o.build.Time.Seconds() }}
	buildPeak = metric{"Build peak memory (MiB)", func(o outcome) float64 { return float64(o.build.Peak) / mebibyte }}
)

func (m metric) cell(o outcome) string {
	if o.failure != "" && m.value(o) == 0 {
		return o.failure
	}
	return figure(m.value(o))
}

// ratios divides each peer's cost by dgoimc's, and adds the least of those
// ratios if there are several peers.
func (m metric) ratios(r row) []float64 {
	var ratios []float64
	best := 0.0
	for _, peer := range r.outcomes[1:] {
		q := quotient(m.value(peer), m.value(r.outcomes[0]))
		if q > 0 && !peer.ours && (best == 0 || q < best) {
			best = q
		}
		ratios = append(ratios, q)
	}
	if len(ratios) > 1 {
		ratios = append(ratios, best)
	}
	return ratios
}

// compare lays out one metric for every engine, and then as ratios.
func (m metric) compare(engines []string, rows []row) [][]string {
	header := append([]string{m.title}, engines...)
	for _, peer := range engines[1:] {
		header = append(header, peer+" ÷ "+engines[0])
	}
	if len(engines) > 2 {
		header = append(header, "better peer ÷ "+engines[0])
	}
	table := [][]string{header}
	columns := make([][]float64, len(header)-1)
	for _, r := range rows {
		line := []string{r.name}
		for i, o := range r.outcomes {
			line, columns[i] = append(line, m.cell(o)), append(columns[i], m.value(o))
		}
		for i, q := range m.ratios(r) {
			i += len(engines)
			line, columns[i] = append(line, figure(q)), append(columns[i], q)
		}
		table = append(table, line)
	}
	means := []string{"geometric mean"}
	for _, column := range columns {
		mean, n := geometricMean(column)
		cell := figure(mean)
		if n > 0 && n < len(rows) {
			cell += fmt.Sprintf(" (%d of %d)", n, len(rows))
		}
		means = append(means, cell)
	}
	return append(table, means)
}

// allCosts are the columns of a table about dgoimc alone.
var allCosts = []metric{buildTime, buildPeak, runTime, runPeak}

func costLine(label string, cell func(metric) string) []string {
	line := []string{label}
	for _, m := range allCosts {
		line = append(line, cell(m))
	}
	return line
}

func costHeader(label string) []string {
	return costLine(label, func(m metric) string { return m.title })
}

func costs(r row) []string {
	return costLine(r.name, func(m metric) string { return m.cell(r.outcomes[0]) })
}

func growth(small, large row) []string {
	return costLine("ratio", func(m metric) string {
		return figure(quotient(m.value(large.outcomes[0]), m.value(small.outcomes[0])))
	})
}

func quotient(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

// geometricMean leaves out missing values, and says how many remain.
func geometricMean(values []float64) (mean float64, n int) {
	sum := 0.0
	for _, v := range values {
		if v > 0 {
			sum, n = sum+math.Log(v), n+1
		}
	}
	if n == 0 {
		return 0, 0
	}
	return math.Exp(sum / float64(n)), n
}

// figure keeps three significant digits, and never uses an exponent.
func figure(v float64) string {
	if v == 0 {
		return "–"
	}
	return fmt.Sprintf("%.*f", max(0, 2-int(math.Floor(math.Log10(v)))), v)
}

// markdown writes a table whose first line is its header, aligned for a terminal.
func markdown(w io.Writer, table [][]string) {
	widths := make([]int, len(table[0]))
	for _, line := range table {
		for i, cell := range line {
			widths[i] = max(widths[i], len([]rune(cell)), 3)
		}
	}
	rule := []string{strings.Repeat("-", widths[0])}
	for _, width := range widths[1:] {
		rule = append(rule, strings.Repeat("-", width-1)+":")
	}
	for _, line := range slices.Concat(table[:1], [][]string{rule}, table[1:]) {
		fmt.Fprintf(w, "| %-*s |", widths[0], line[0])
		for i, cell := range line[1:] {
			fmt.Fprintf(w, " %*s |", widths[i+1], cell)
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w)
}
