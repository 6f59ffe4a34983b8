package compiler_test

//lint:file-ignore SA1019 These names are released, so they must keep working.

import (
	"io"
	"slices"
	"testing"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/readback"
)

func TestDeprecatedNamesStillWork(t *testing.T) {
	library := compiler.Text("library", `two f x = f (f x)`)
	if parsed, err := library.Survey(); err != nil || len(parsed.Reading.Unit.Definitions) != 1 {
		t.Fatalf("Survey gives %v", err)
	}
	scope, err := library.Definitions()
	if err != nil {
		t.Fatal(err)
	}
	s := compiler.Text("term", `(\x.x) two`).Like(compiler.Source{With: scope, ExactFirst: true})
	var form *readback.Form
	ctx := launch.WithForms(t.Context(), func(f *readback.Form) { form = f })
	if err := compiler.Eval(ctx, s, launch.Options{}, launch.Streams{}, nil); err != nil || form == nil {
		t.Fatalf("Eval gives the form %v and the error %v", form, err)
	}
	if names := s.NamesOf(form); !slices.Contains(names, "two") {
		t.Errorf("the result is called %q", names)
	}
	short := s.Within(budget.New(t.Context(), budget.Limits{Output: 1}))
	if err := compiler.Convert(io.Discard, short, frontend.Lam, nil); !compiler.IsLimit(err) {
		t.Errorf("Convert within one byte gives %v", err)
	}
}
