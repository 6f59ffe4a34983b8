package picture_test

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/internal/tools/view/watch"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

func TestEveryGraphReadsBackAsAnEqualTerm(t *testing.T) {
	const fuel = 1_000_000
	for _, term := range shortTerms(60) {
		want, ok := termtest.Normalise(termtest.Parse(t, term).Term, fuel/100)
		if !ok {
			continue
		}
		for _, s := range []strategy.Strategy{strategy.Need, strategy.Value} {
			scenes(t, term, s, 200, func(f *watch.Frame) {
				text := strings.Join(f.Text.Lines, "\n")
				if got, _ := termtest.Normalise(termtest.Parse(t, text).Term, fuel); got != want {
					t.Fatalf("%s, by %s, is at step %d\n%s\nwhich gives %s, want %s", term, s, f.Step, text, got, want)
				}
			})
		}
	}
}

func TestTextShowsSharingAndTheTokensPlace(t *testing.T) {
	var got []string
	scenes(t, `(\𝒙.𝒙 + 𝒙) ((\𝒙.𝒙) 2)`, strategy.Need, 0, func(f *watch.Frame) {
		lines, span := slices.Clone(f.Text.Lines), f.Text.Spans[f.Focus]
		units := utf16.Encode([]rune(lines[span.Line]))
		lines[span.Line] = string(utf16.Decode(slices.Insert(slices.Insert(units, span.To, '»'), span.From, '«')))
		got = append(got, strings.Join(strings.Fields(strings.Join(lines, " ")), " "))
	})
	want := []string{
		`«(λ𝒙.𝒙 + 𝒙) ((λ𝒙.𝒙) 2)»`,
		`«(λ𝒙.𝒙 + 𝒙)» ((λ𝒙.𝒙) 2)`,
		`let 𝒙 = (λ𝒙.𝒙) 2 in «𝒙 + 𝒙»`,
		`let 𝒙 = «(λ𝒙.𝒙)» 2 in 𝒙 + 𝒙`,
		`let 𝒙 = 2 in «𝒙» + 𝒙`,
		`let 𝒙 = «2» in 𝒙 + 𝒙`,
		`let 𝒙 = 2 in «2» + 𝒙`,
		`2 + «2»`,
		`«4»`,
	}
	if got = slices.Compact(got); !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

// No syntax gives such a name, so the test plants it.
func TestNamesStayText(t *testing.T) {
	const hostile = `<a>"&amp;\N` + "\x00\x1b"
	source := termtest.Parse(t, `\x.x y`)
	source.Term.Names[slices.Index(source.Term.Names, "x")], source.Term.Free[0] = hostile, hostile
	f, err := watch.After(budget.None(), source, watch.Options{}, 0)
	if err != nil {
		t.Fatal(err)
	}

	found := 0
	for svg := xml.NewDecoder(strings.NewReader(string(f.SVG(f.Marks, hostile)))); ; {
		token, err := svg.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && string(text) == `<a>"&amp;\N��` {
			found++
		}
	}
	if found != 4 {
		t.Errorf("the SVG has the name as text %d times, want 4: on two nodes, as title and as caption", found)
	}
	if dot := string(f.DOT(f.Marks, hostile)); strings.Count(dot, `<a>\"&amp;amp;\\N��"`) != 3 || strings.Count(dot, "<a>") != 3 {
		t.Errorf("the DOT does not escape the name:\n%s", dot)
	}
}
