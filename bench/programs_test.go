package main

import (
	"testing"
	"time"

	"github.com/dgoim/dgoimc/internal/termtest"
)

// Small sizes are enough to hold each program against its Go counterpart.
func TestProgramsAndShapes(t *testing.T) {
	e := inProcess{"eval", termtest.Command(t)}
	var cases []benchCase
	for _, p := range programs {
		size := 6
		if p.size > 100 {
			size = 40
		}
		c, err := p.sized(size)
		if err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	for _, p := range strictPrograms {
		c, err := p.sized(p.small)
		if err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	for _, s := range shapes {
		cases = append(cases, s.sized(200))
	}
	wrong := benchCase{name: "wrong", ext: ".lam", source: []byte(`\x.x`), io: "bits", input: []byte("0"), expected: []byte("1")}
	for _, c := range append(cases, wrong) {
		want := ""
		if c.name == wrong.name {
			want = "wrong output"
		}
		got, err := race{[]engine{e}, 1, 5 * time.Minute, t.TempDir()}.run(t.Context(), &c)
		if err != nil || got.outcomes[0].failure != want {
			t.Errorf("%s: got %+v, error %v", c.name, got, err)
		}
	}
}

func TestShapesHaveTheirSize(t *testing.T) {
	const nodes = 100_000
	for _, s := range shapes {
		c := s.sized(nodes)
		source, err := c.parse()
		if err != nil {
			t.Fatal(err)
		}
		if got := len(source.Term.Nodes); got < nodes*99/100 || got > nodes*101/100 {
			t.Errorf("%s has %d nodes", c.name, got)
		}
	}
}
