package readback_test

import (
	"bufio"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"

	. "github.com/dgoim/dgoimc/runtime/readback"
)

const prelude = `let
	T = \x\y.x; F = \x\y.y; nil = F; cons = \h\t\z.z h t;
	0 = F; 1 = \f.f; 2 = \f\x.f (f x); 3 = \f\x.f (f (f x));
	byte = \a\b\c\d\e\f\g\h.cons a (cons b (cons c (cons d (cons e (cons f (cons g (cons h nil)))))));
	A = byte T F T T T T T F; quote = byte T T F T T T F T;
	xCE = byte F F T T F F F T; xBB = byte F T F F F T F F
in `

// A gauge is a gear that knows how high its stack is.
type gauge struct {
	gear.Gear
	height, peak int
}

func (g *gauge) Ask(first uint32, n int) (gear.Answer, error) {
	a, err := g.Gear.Ask(first, n)
	if !a.Function {
		g.height += a.Args - 1
	}
	g.peak = max(g.peak, g.height)
	return a, err
}

func (g *gauge) Drop() {
	g.Gear.Drop()
	g.height--
}

// read prints a term in a mode, which is term, bits, bytes or a kind.
func read(t *testing.T, mode, text string, firstProbe uint32) (string, *gauge, error) {
	t.Helper()
	source, err := frontend.Parse("test.lam", []byte(prelude+text), frontend.Options{AllowFree: true})
	if err != nil {
		t.Fatal(err)
	}
	m, err := exact.New(frontend.Translate(source.Term), exact.Config{})
	if err != nil {
		t.Fatal(err)
	}
	var printed strings.Builder
	g, out := &gauge{Gear: m.Gear(), height: 1}, bufio.NewWriter(&printed)
	p := New(g, out, m.Graph.Constants, 0)
	p.SkipProbes(firstProbe)
	if method := map[string]func() error{"term": p.NormalForm, "bits": p.Bits, "bytes": p.Bytes}[mode]; method != nil {
		err = method()
	} else {
		var kind Kind
		if kind, err = ParseKind(mode); err == nil {
			err = p.As(kind)
		}
	}
	out.Flush()
	return printed.String(), g, err
}

func TestResults(t *testing.T) {
	for _, c := range []struct{ mode, text, want string }{
		{"term", `2 2`, `\x0.\x1.x0 (x0 (x0 (x0 x1)))` + "\n"},
		{"term", `f (g a (\b.b)) (\b.h b) c`, `f (g a (\x0.x0)) (\x0.h x0) c` + "\n"},
		{"term", `T x0`, `\y0.x0` + "\n"},
		{"term", `\a.a x y1 z22`, `\x0.x0 x y1 z22` + "\n"},
		{"term", `\a.a x0 y1 z22`, `\x_0.x_0 x0 y1 z22` + "\n"},
		{"nat", `0`, "0\n"},
		{"nat", `1`, "1\n"},
		{"nat", `3 3`, "27\n"},
		{"bool", `T`, "true\n"},
		{"bool", `T F free`, "false\n"},
		{"text", `cons xCE (cons xBB (cons quote nil))`, `λ"`},
		{"list:nat", `nil`, "[]\n"},
		{"list:nat", `cons 1 (cons 2 (cons 3 nil))`, "[1, 2, 3]\n"},
		{"list:nat", `\a\b.a 1 (\a\b.a 2 nil b) b`, "[1, 2]\n"},
		{"list:list:bool", `cons nil (cons (cons T (cons F nil)) (cons (cons T nil) nil))`, "[[], [true, false], [true]]\n"},
		{"list:text", `cons (cons xCE (cons xBB (cons quote (cons xCE nil)))) (cons nil nil)`, `["λ\"\xce", ""]` + "\n"},
		{"bits", `A`, "01000001"},
		{"bytes", `cons A (cons quote nil)`, `A"`},
	} {
		for _, firstProbe := range []uint32{0, math.MaxUint32 - 4, math.MaxUint32 - 3} {
			got, g, err := read(t, c.mode, c.text, firstProbe)
			if got != c.want || err != nil || g.height != 0 {
				t.Errorf("%s as %s: got %q (%v) and left %d values, want %q", c.text, c.mode, got, err, g.height, c.want)
			}
		}
	}
}

func TestMismatches(t *testing.T) {
	for _, c := range []struct{ mode, text, printed, want string }{
		{"nat", `T`, "", "the result is not a Church numeral"},
		{"nat", `\f\x.f (g x)`, "", "stuck at the free variable g"},
		{"bool", `2`, "", "the result is not a boolean"},
		{"list:nat", `T`, "", "the result is not a list: it is neither"},
		{"list:nat", `cons 1 (cons 2 T)`, "[1, 2", "the result is not a list: what follows element 2 is"},
		{"list:list:nat", `cons nil (cons (cons T nil) nil)`, "[[], [", "element 1 of element 2 of the result is not a Church"},
		{"list:list:nat", `cons 2 nil`, "[", "element 1 of the result is not a list"},
		{"text", `cons A (cons (cons T nil) nil)`, "A", "byte 2 of the result has only 1 of its 8 bits"},
		{"bytes", `cons (cons T A) nil`, "", "byte 1 of the output has more than 8 bits"},
		{"bytes", `cons (cons T (cons 2 nil)) nil`, "", "bit 2 of byte 1 of the output is not a bit"},
		{"bytes", `cons T nil`, "", "byte 1 of the output is not a list"},
		{"bits", `cons F (cons 1 nil)`, "1", "element 2 of the output is not a bit"},
		{"bits", `3`, "", "the output is not a list"},
		{"list:", `nil`, "", "want nat, int, bool, text or list:KIND"},
	} {
		got, _, err := read(t, c.mode, c.text, 0)
		if got != c.printed || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s as %s: got %q and %v, want %q and %q", c.text, c.mode, got, err, c.printed, c.want)
		}
	}
}

func TestLongListsLeaveNothingOnTheStack(t *testing.T) {
	got, g, err := read(t, "bytes", `3 (3 2) (cons A) nil`, 0)
	if got != strings.Repeat("A", 512) || err != nil || g.peak > 3 {
		t.Errorf("%d bytes (%v) took a stack of %d", len(got), err, g.peak)
	}
}

// A script is a gear whose answers are a function of the question's number.
type script struct {
	gear.Gear
	asked  int
	answer func(question int, first uint32) gear.Answer
}

func (s *script) Ask(first uint32, _ int) (gear.Answer, error) {
	s.asked++
	return s.answer(s.asked, first), nil
}

type counter int

func (c *counter) Write(text []byte) (int, error) {
	*c += counter(len(text))
	return len(text), nil
}

func TestDeepNumeralNeedsNoStack(t *testing.T) {
	const n = 10_000_000
	numeral := &script{answer: func(question int, _ uint32) gear.Answer {
		if question > n+2 {
			return gear.Answer{Probe: 1}
		}
		return gear.Answer{Function: question <= 2, Args: 1}
	}}
	var size counter
	out := bufio.NewWriter(&size)
	err := errors.Join(New(numeral, out, nil, 1<<10).NormalForm(), out.Flush())
	if want := len(`\x0.\x1.x0 x1`+"\n") + (n-1)*len("x0 ()"); err != nil || int(size) != want {
		t.Errorf("printed %d bytes (%v), want %d", size, err, want)
	}
}

func TestWorkStackIsLimited(t *testing.T) {
	endless := &script{answer: func(int, uint32) gear.Answer { return gear.Answer{Args: 2} }}
	err := New(endless, bufio.NewWriter(io.Discard), []string{"f"}, 1<<20).NormalForm()
	if !errors.As(err, new(*gear.LimitError)) {
		t.Errorf("got %v", err)
	}
}

type knowing struct{ *script }

func (knowing) KnownByte() (byte, bool) { return 'k', true }

func TestKnownByteIsNotAsked(t *testing.T) {
	twoCells := &script{answer: func(question int, first uint32) gear.Answer {
		if question <= 2 {
			return gear.Answer{Probe: first, Args: 2}
		}
		return gear.Answer{Function: question == 3, Probe: first}
	}}
	var text strings.Builder
	out := bufio.NewWriter(&text)
	if err := errors.Join(New(knowing{twoCells}, out, nil, 0).Bytes(), out.Flush()); err != nil || text.String() != "kk" {
		t.Errorf("got %q (%v)", text.String(), err)
	}
}
