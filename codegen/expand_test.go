package codegen

import (
	"bytes"
	"strings"
	"testing"

	"github.com/dave/jennifer/jen"
)

// Code that only Go's compiler reads is not formatted, and jennifer then puts spaces between its tokens.
func TestViewsAreExpandedInUnformattedCode(t *testing.T) {
	f := jen.NewFile("main")
	f.NoFormat = true
	f.Var().Id("view").Op("=").Add(at(at(jen.Id("node")).Index(jen.Lit(1))))
	var text bytes.Buffer
	if err := f.Render(&text); err != nil {
		t.Fatal(err)
	}
	got := strings.Join(strings.Fields(string(expandViews(text.Bytes()))), "")
	const open = "fused.View(unsafe.Add(base,4*uintptr("
	if want := "packagemainvarview=" + open + open + "node)))[1])))"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
