package graph_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/internal/wellboxed"
	"github.com/dgoim/dgoimc/runtime/graph"
)

func TestDecodeInvertsEncode(t *testing.T) {
	texts := []string{`free`, `let a = \x.let b = x x in b a; c = a a in c c`, `\é.p é q`, `\a.` + strings.Repeat(`\b.a (\c.c b) `, 10_000)}
	for _, v := range termtest.Vectors() {
		texts = append(texts, v.Term)
	}
	for _, text := range texts {
		want := termtest.Graph(t, text)
		got, err := graph.Decode(graph.Encode(want))
		if err != nil {
			t.Fatal(err)
		}
		was, is := want.Definitions.Finder(), got.Definitions.Finder()
		for i := range want.Sites {
			a, b := was(want.Sites[i].Pos), is(got.Sites[i].Pos)
			if (a == nil) != (b == nil) || a != nil && a.Name != b.Name {
				t.Errorf("%.80s: site %d was in %v, and is in %v", text, i, a, b)
			}
			want.Sites[i].Pos, got.Sites[i].Pos = 0, 0
		}
		want.Definitions, got.Definitions, want.Binders = nil, nil, nil
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%.80s: decoded to another graph", text)
		}
	}
}

func TestRepetitionIsCompressed(t *testing.T) {
	g := termtest.Graph(t, `\a.`+strings.Repeat(`(\b.a b) `, 10_000))
	if size := len(graph.Encode(g)); size > len(g.Sites)/20 {
		t.Errorf("%d nodes take %d bytes", len(g.Sites), size)
	}
}

func TestDamageGivesAnErrorOrAGraph(t *testing.T) {
	s := graph.Encode(termtest.Graph(t, `\f.(\x.f (x x)) (\y.free y)`))
	for i := range len(s) {
		if _, err := graph.Decode(s[:i]); err == nil {
			t.Errorf("decoded the first %d of %d bytes", i, len(s))
		}
		for c := range 256 {
			if g, err := graph.Decode(s[:i] + string([]byte{byte(c)}) + s[i+1:]); err == nil {
				if err := wellboxed.Check(g); err != nil {
					t.Errorf("with byte %d set to %d: %v", i, c, err)
				}
			}
		}
	}
}
