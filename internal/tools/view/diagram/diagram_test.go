package diagram

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

func draw(t *testing.T, text string) string {
	t.Helper()
	svg, err := Program(budget.None(), termtest.Term(t, text))
	if err != nil {
		t.Fatal(err)
	}
	return string(svg)
}

// sketch paints the lines of a diagram as text, with four characters to a column and two to a row.
func sketch(svg string) string {
	const cell = column / 4
	var rows [][]byte
	paint := func(x, y int) {
		for len(rows) <= y {
			rows = append(rows, nil)
		}
		for len(rows[y]) < x {
			rows[y] = append(rows[y], ' ')
		}
		rows[y][x-1] = '#'
	}
	for _, m := range regexp.MustCompile(`M(\d+) (\d+)([HV])(\d+)`).FindAllStringSubmatch(svg, -1) {
		number := func(i int) int {
			n, _ := strconv.Atoi(m[i])
			return (n + cell/2) / cell
		}
		for x, y := number(1), number(2); m[3] == "H" && x <= number(4); x++ {
			paint(x, y)
		}
		for x, y := number(1), number(2); m[3] == "V" && y <= number(4); y++ {
			paint(x, y)
		}
	}
	var text strings.Builder
	for _, r := range rows {
		text.WriteString("\n" + string(r))
	}
	return text.String()
}

func TestWellKnownDiagrams(t *testing.T) {
	for term, want := range map[string]string{
		`\x.x`: `
###
 #
 #`,
		`\x y.x`: `
###
 #
###
 #
 #`,
		`\f x.x`: `
###

###
 #
 #`,
		`\f x.f (f x)`: `
###########
 #   #
###########
 #   #   #
 #   #####
 #   #
 #####
 #
 #`,
		`\x y z.x z (y z)`: `
###############
 #
###############
 #       #
###############
 #   #   #   #
 #####   #####
 #       #
 #########
 #
 #`,
		`\f.(\x.x x) (\x.f (x x))`: `
###################
         #
####### ###########
 #   #   #   #   #
 #####   #   #####
 #       #   #
 #       #####
 #       #
 #########
 #
 #`,
	} {
		if got := sketch(draw(t, term)); got != want {
			t.Errorf("%s is drawn as%s\nwant%s", term, got, want)
		}
	}
}

func TestTheManualsDiagramIsCurrent(t *testing.T) {
	const s = `\x y z.x z (y z)`
	if got, err := os.ReadFile("../../../../docs/pictures/diagram.svg"); string(got) != draw(t, s) {
		t.Errorf("docs/pictures/diagram.svg is not what dgoimc graph --diagram -e '%s' draws (%v)", s, err)
	}
}

func TestDefinitionsAreWrittenOut(t *testing.T) {
	if got, want := draw(t, "i = \\x.x\nj = i\nk = \\a b.j a\nk j"), draw(t, `(\a b.(\x.x) a) (\x.x)`); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestLetsOperatorsAndTheMark(t *testing.T) {
	x := &named.Variable{Name: "x"}
	sum := &named.Term{
		Kind: named.Operation, Origin: &ground.Origin{Op: ground.Lt},
		Fun: &named.Term{Var: x}, Arg: &named.Term{Kind: named.Integer, Value: ground.Value{Int: 7}},
	}
	let := &named.Term{Kind: named.Let, Var: x, Body: sum, Arg: &named.Term{Var: &named.Variable{Name: "y", Free: true}}}
	svg, err := SVG(budget.None(), let, sum)
	if err != nil {
		t.Fatal(err)
	}
	shading := regexp.MustCompile(`<rect class="redex".*\n`)
	if got, want := shading.ReplaceAllString(string(svg), ""), draw(t, `(\x.x < 7) y`); got != want || !strings.Contains(got, ">&lt;<") {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if got := shading.Find(svg); !strings.Contains(string(got), `x="0" y="4" width="48" height="40"`) {
		t.Errorf("the shading does not cover the three columns under the bar: %s", got)
	}
}

func TestDeepAndHugeTerms(t *testing.T) {
	const depth = 100_000
	if svg := draw(t, `\f x.`+strings.Repeat("f (", depth)+"x"+strings.Repeat(")", depth)); strings.Count(svg, "H") != depth+2 {
		t.Errorf("a large numeral has %d bars and links", strings.Count(svg, "H"))
	}
	doubling := `d0 = \x.x`
	for i := range 60 {
		doubling += fmt.Sprintf("\nd%d = d%d d%[2]d", i+1, i)
	}
	b := budget.New(context.Background(), budget.Limits{Memory: 16 << 20})
	if _, err := Program(b, termtest.Term(t, doubling+"\nd60")); !errors.As(err, new(*gear.LimitError)) {
		t.Errorf("a term of 2^60 nodes gives %v", err)
	}
}
