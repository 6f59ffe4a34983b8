package lines

import (
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/runtime/launch"
)

func TestAClosedPipeIsAQuietEnd(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	if err := (Job{}).Run(t.Context(), strings.NewReader("1 + 1\n"), w); err != nil {
		t.Error(err)
	}
}

func TestALongAnswerIsWhole(t *testing.T) {
	const term = `concat (replicate 20000 "€\n\"é")`
	want := strings.Repeat("€\n\"é", 20000)
	run := func(o launch.Options) string {
		var out strings.Builder
		if err := (Job{Options: o}).Run(t.Context(), strings.NewReader(term), &out); err != nil {
			t.Fatal(err)
		}
		return out.String()
	}
	if got := run(launch.Options{As: "text"}); got != strings.ReplaceAll(want, "\n", `\n`)+"\n" {
		t.Errorf("the line has %d bytes, and starts %.40q", len(got), got)
	}
	var v printedVerdict
	if err := json.Unmarshal([]byte(run(launch.Options{As: "text", JSON: true})), &v); err != nil || *v.Term != want {
		t.Errorf("the verdict is %.80v, with the error %v", v, err)
	}
}
