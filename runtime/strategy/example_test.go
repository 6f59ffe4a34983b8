package strategy_test

import (
	"bufio"
	"fmt"
	"log"
	"os"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/readback"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

func ExamplePolicy() {
	text := `let square = \n. n * n in square (square 3)`
	source, err := frontend.Parse("square.lam", []byte(text), frontend.Options{})
	if err != nil {
		log.Fatal(err)
	}
	// Copy a box only if it is small beside the graph.
	policy := func(r strategy.Redex) bool {
		if r.Kind != strategy.Copy || 4*int64(r.Size) < r.Live() {
			return true
		}
		_, line, column := source.Position(r.Pos)
		fmt.Printf("%d:%d: passing %d nodes of %s\n", line, column, r.Size, r.Definition)
		return false
	}
	g := frontend.Translate(source.Term)
	m, err := strategy.New(g, strategy.Config{Strategy: strategy.Mixed, Policy: policy})
	if err != nil {
		log.Fatal(err)
	}
	out := bufio.NewWriter(os.Stdout)
	if err := readback.New(m.Gear(), out, g.Constants, 0).NormalForm(); err != nil {
		log.Fatal(err)
	}
	out.Flush()
	// Output:
	// 1:14: passing 6 nodes of square
	// 1:14: passing 6 nodes of square
	// 81
}

func TestTheManualShowsTheExample(t *testing.T) {
	read := func(name string) string {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		return strings.Join(strings.Fields(string(data)), " ")
	}
	_, shown, _ := strings.Cut(read("../../docs/strategies.md"), "```go ")
	shown, _, _ = strings.Cut(shown, " ```")
	if shown == "" || !strings.Contains(read("example_test.go"), shown) {
		t.Errorf("docs/strategies.md shows code that is not in ExamplePolicy: %s", shown)
	}
}
