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
	"html"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/tools/view/picture"
	"github.com/dgoim/dgoimc/internal/tools/view/watch"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// The limits on the transitions of one page.
const (
	DefaultMaxSteps = 10_000
	MostSteps       = 200_000
)

//go:embed page
var files embed.FS

// scripts are the parts of the page's one script. The last starts it.
var scripts = []string{"recording.js", "geometry.js", "stage.js", "camera.js", "minimap.js", "panels.js", "definitions.js", "player.js"}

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
	r, ended := record(run, source, o)
	if err := b.Poll(); err != nil || r == nil {
		return nil, cmp.Or(err, ended)
	}
	p := &Page{Steps: r.Frames[len(r.Frames)-1].Step}
	switch {
	case errors.As(ended, new(*gear.LimitError)):
		p.Notice = fmt.Sprintf("the run is cut at step %d: %s", p.Steps, fault.Of(ended).Text(o.Words))
	case ended != nil:
		p.Notice = fmt.Sprintf("the run fails at step %d: %s", p.Steps, fault.Of(ended).Text(o.Words))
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
		notice = `<p id="notice" role="note">T` + html.EscapeString(notice[len("t"):]) + ".</p>"
	}
	var marks, counts string
	for _, row := range legend() {
		marks += `<dt><svg viewBox="-26 -11 52 22" aria-hidden="true">` + row.Markup + "</svg></dt><dd>" + html.EscapeString(row.Meaning) + "</dd>"
	}
	for _, row := range countLegend {
		counts += "<dt>" + row.Name + "</dt><dd>" + html.EscapeString(row.Meaning) + "</dd>"
	}

	// Package template calls methods by name, so the linker would have to keep them all. That
	// would make the playground's download a quarter larger.
	return []byte(strings.NewReplacer(
		"{{.Title}}", html.EscapeString(picture.Printable(title)), "{{.Strategy}}", html.EscapeString(strategy), "{{.Notice}}", notice,
		"{{.Style}}", picture.Style+file("page.css"), "{{.Token}}", picture.TokenMarkup, "{{.Legend}}", marks, "{{.Counts}}", counts,
		"{{.Script}}", string(script), "{{.ScriptHash}}", base64.StdEncoding.EncodeToString(hash[:]),
		"{{.Recording}}", base64.RawURLEncoding.EncodeToString(packed.Bytes()),
	).Replace(file("page.html"))), nil
}

// file returns a part of the page. A browser hashes a script with its line ends made plain.
func file(name string) string {
	data, err := files.ReadFile("page/" + name)
	if err != nil {
		panic(err)
	}
	return string(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")))
}
