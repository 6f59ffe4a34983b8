package driver

import (
	"testing"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func TestErrorsHaveTheirParts(t *testing.T) {
	for _, c := range []struct {
		text      string
		kind      fault.Kind
		line, col int
		advice    fault.Advice
	}{
		{"\n 1 + )", fault.Syntax, 2, 6, ""},
		{"99999999999999999999", fault.Syntax, 1, 1, fault.BigIntegers},
		{"\n9223372036854775807 + 1", fault.Other, 2, 21, fault.BigIntegers},
		{"1 + head nil", fault.Other, 1, 5, ""},
		{`2 (\x.x)`, fault.Other, 1, 1, fault.ChurchDigits},
		{"f = 1", fault.Other, 0, 0, fault.UseLibrary},
	} {
		for _, exact := range []bool{false, true} {
			err := Eval(budget.None(), Text("a:1.lam", c.text), Evaluation{Options: launch.Options{Exact: exact}})
			if err == nil {
				t.Fatalf("%q has no error", c.text)
			}
			got, place := fault.Of(err), fault.Place{File: "a:1.lam", Line: c.line, Col: c.col}
			if got.Kind != c.kind || got.Place != place || got.Advice != c.advice || got.Text(nil) != err.Error() {
				t.Errorf("%q gave %#v", c.text, got)
			}
		}
	}
}

func TestWarningsHaveTheirParts(t *testing.T) {
	parsed, err := Text("t.lam", `  \xy.x`).At("t.lam", 7).Parse(budget.None(), nil)
	if err != nil || len(parsed.Warnings) != 1 {
		t.Fatalf("got %v, %v", parsed, err)
	}
	got := parsed.Warnings[0]
	if got.Kind != fault.Warning || got.Place != (fault.Place{File: "t.lam", Line: 7, Col: 3}) || got.Advice != fault.Letters {
		t.Errorf("got %#v", got)
	}
}
