// Package viewer records a run of the exact gear as one HTML page that replays it.
//
// The page's script neither runs the machine nor lays graphs out. The recording gives it
// each graph as the difference from the one before, and each state as the token's place
// and stacks on one of those graphs.
package viewer

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"

	"github.com/dgoim/dgoimc/cmd/dgoimc/internal/view/picture"
	"github.com/dgoim/dgoimc/cmd/dgoimc/internal/view/watch"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// The limits on the transitions of one page.
const (
	DefaultMaxSteps = 10_000
	MostSteps       = 200_000
)

//go:embed page
var files embed.FS

// scripts are the parts of the page's one script. The last starts it.
var scripts = []string{"recording.js", "geometry.js", "stage.js", "camera.js", "minimap.js", "panels.js", "player.js"}

// A Page is a recorded run.
type Page struct {
	HTML   []byte
	Steps  uint64
	Notice string // why it ends before the answer, if it does
}

// Within records a program's run to its weak head normal form, an error or a limit. It
// fails only if it has nothing to show, or no time is left to make the page.
func Within(b *budget.Budget, title string, source *frontend.Source, o watch.Options) (*Page, error) {
	o.MaxSteps = cmp.Or(o.MaxSteps, DefaultMaxSteps)
	run, err := watch.Start(b, source, o)
	if err != nil {
		return nil, err
	}
	r, ended := record(run, source, o.Strategy)
	if err := b.Poll(); err != nil || r == nil {
		return nil, cmp.Or(err, ended)
	}
	p := &Page{Steps: r.Frames[len(r.Frames)-1].Step}
	switch {
	case errors.As(ended, new(*gear.LimitError)):
		p.Notice = fmt.Sprintf("the run is cut at step %d: %v", p.Steps, ended)
	case ended != nil:
		p.Notice = fmt.Sprintf("the run fails at step %d: %v", p.Steps, ended)
	}
	p.HTML, err = render(r, title, o.Title(), p.Notice)
	return p, err
}

func render(r *recording, title, strategy, notice string) ([]byte, error) {
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	if err := errors.Join(json.NewEncoder(zip).Encode(r), zip.Close()); err != nil {
		return nil, err
	}
	var script []byte
	for _, name := range scripts {
		script = append(append(script, '\n'), file(name)...)
	}
	hash := sha256.Sum256(script)
	if notice != "" {
		notice = "T" + notice[len("t"):] + "."
	}

	var page bytes.Buffer
	err := template.Must(template.New("").Parse(file("page.html"))).Execute(&page, struct {
		Title, Strategy, Notice, ScriptHash, Recording string

		Style  template.CSS
		Token  template.HTML
		Script template.JS
		Legend []legendRow
	}{
		picture.Printable(title), strategy, notice, base64.RawURLEncoding.EncodeToString(hash[:]), base64.RawURLEncoding.EncodeToString(packed.Bytes()),
		template.CSS(picture.Style + file("page.css")), picture.TokenMarkup, template.JS(script), legend(),
	})
	return page.Bytes(), err
}

// file returns a part of the page. A browser hashes a script with its line ends made plain.
func file(name string) string {
	data, err := files.ReadFile("page/" + name)
	if err != nil {
		panic(err)
	}
	return string(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")))
}

type legendRow struct {
	Markup  template.HTML
	Meaning string
}

func legend() []legendRow {
	node := func(kind graph.Kind, text, class string) template.HTML {
		g := picture.Glyph{Kind: kind, Text: text}
		if kind == graph.Contraction {
			g.Premises = 2
		}
		return template.HTML(`<g class="` + g.Class() + class + `">` + g.Markup() + "</g>")
	}
	return []legendRow{
		{`<g class="token">` + picture.TokenMarkup + "</g>", "the token; its history is red"},
		{node(picture.Folded, "two", ""), "a definition; click to open it"},
		{`<rect class="box" x="-20" y="-9" width="40" height="18" rx="4"/>`, "a function, or another value"},
		{node(graph.Bang, "", ""), "the door of a box"},
		{node(picture.Door, "", ""), "where a variable leaves a box"},
		{node(graph.Par, "", ""), "a λ: its variable left, its body right"},
		{node(graph.Contraction, "x", ""), "the variable x, used twice"},
		{node(graph.Ax, "", ""), "a use of a variable, or a call's result"},
		{node(graph.Tensor, "", ""), "a call, with its argument on the left"},
		{node(graph.Dereliction, "", ""), "asks for a function's box to open"},
		{node(graph.Cut, "", ""), "joins a term to what uses it"},
		{node(graph.Cut, "", " redex"), "is part of the next rewrite"},
	}
}
