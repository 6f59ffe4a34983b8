package effect_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// subtract is every Go function of these tests.
func subtract(args []ground.Value) (ground.Value, error) {
	switch args[1].Int {
	case 98:
		panic("no")
	case 99:
		return ground.Value{}, io.ErrNoProgress
	}
	return ground.Value{Int: args[0].Int - args[1].Int}, nil
}

func run(t *testing.T, text, input string, opts launch.Options) (string, error) {
	t.Helper()
	s, err := frontend.Parse("t", []byte(text), frontend.Options{Text: true})
	if err != nil {
		t.Fatal(err)
	}
	p := launch.Program{Graph: func() (*graph.Graph, error) { return frontend.Translate(s.Term), nil }}
	for _, f := range s.Functions {
		s.Link(f, []ground.Kind{ground.Integer, ground.Integer}, f.Name != "Void")
		p.Functions = append(p.Functions, effect.Function{Arity: 2, Call: subtract})
	}
	opts.MaxMemory = 256 << 20
	var out strings.Builder
	err = launch.Run(t.Context(), p, opts, launch.Streams{In: strings.NewReader(input), Out: &out})
	return out.String(), err
}

func TestEffects(t *testing.T) {
	for _, c := range []struct{ text, input, out, err string }{
		{text: `print 1 (print "é" (print (\x.x) (print "" 2)))`, out: "1\né\n\\x0.x0\n\n2\n"},
		{text: `print (print 1 2) 3`, out: "1\n2\n3\n"},
		{text: `read \a. read \b. print b (a + 1)`, input: " \r\n-5\tfive", out: "five\n-4\n"},
		{text: `read \a. print a (read \b. b)`, input: "1\n\n", out: "1\n", err: "t:1:19: read found the end of the input"},
		{text: `read id`, input: "9223372036854775808", err: "t:1:1: read: 9223372036854775808 does not fit"},
		{text: `read id`, input: strings.Repeat("a", 2<<20), err: "t:1:1: read met a word of more than"},
		{text: `get \a. set (a + 7) (get \b. a - b)`, out: "-7\n"},
		{text: `let f = \n. print (\x. f n) n in f 1`, err: "t:1:13: more than 10000 effects wait"},
		{text: `@"p.F" (@"p.F" 9 1) (@"p.F" 5 (print 0 2))`, out: "0\n5\n"},
		{text: `let f = @"p.F" 9 in f 1 * f 2`, out: "56\n"},
		{text: `@"p.Void" 1 2 7`, out: "7\n"},
		{text: `@"p.F" 1 id`, err: "t:1:1: an argument of p.F"},
		{text: `print 1 (@"p.F" 1 98)`, out: "1\n", err: "t:1:10: p.F panicked: no"},
	} {
		out, err := run(t, c.text, c.input, launch.Options{})
		if out != c.out || (err == nil) != (c.err == "") || err != nil && !strings.HasPrefix(err.Error(), c.err) {
			t.Errorf("%s\n got %q, %v\nwant %q, %s", c.text, out, err, c.out, c.err)
		}
	}
}

func TestAnArgumentIsBlamedInPlaceOfTheResult(t *testing.T) {
	for as, text := range map[string]string{"int": `@"p.F" true 1`, "list:int": `cons (@"p.F" true 1) nil`, "text": `cons (@"p.F" true 1) nil`} {
		if _, err := run(t, text, "", launch.Options{As: as}); err == nil || !regexp.MustCompile(`^t:1:\d: an argument of p.F is not an integer$`).MatchString(err.Error()) {
			t.Errorf("as %s: got %v", as, err)
		}
	}
}

func TestAGoErrorReachesTheCaller(t *testing.T) {
	if _, err := run(t, `@"p.F" 1 99`, "", launch.Options{}); !errors.Is(err, io.ErrNoProgress) {
		t.Errorf("got %v", err)
	}
}

func TestChoicesFollowTheSeed(t *testing.T) {
	toss := func(seed int64) string {
		out, err := run(t, `map (\_. choose 0 1) (range 0 200)`, "", launch.Options{As: "list:int", Seed: &seed})
		if ones := strings.Count(out, "1"); err != nil || ones < 70 || ones > 130 {
			t.Fatalf("got %s, %v", out, err)
		}
		return out
	}
	if first := toss(1); toss(1) != first || toss(2) == first {
		t.Error("the seed does not decide the choices")
	}
}

func fits[T effect.Integer](n int64) bool {
	t, err := effect.Argument[T]([]ground.Value{{Int: n}}, 0)
	back, _ := effect.Result(t)
	return err == nil && back.Int == n
}

func TestRanges(t *testing.T) {
	if !fits[int8](-128) || !fits[uint8](255) || !fits[uint32](math.MaxUint32) || !fits[int64](math.MinInt64) {
		t.Error("the end of a range was refused")
	}
	if fits[int8](128) || fits[int8](-129) || fits[uint8](256) || fits[uint8](-1) || fits[uint](-1) || fits[uintptr](math.MinInt64) {
		t.Error("an integer beyond a range was taken")
	}
	if _, err := effect.Result(uint(math.MaxUint)); (err == nil) != (uint64(math.MaxUint) <= math.MaxInt64) {
		t.Errorf("the largest uint gave %v", err)
	}
}

func TestReadDecodesAMarkedInput(t *testing.T) {
	for input, want := range map[string]string{
		"\ufeff12 30": "42\n",
		"\xff\xfe1\x002\x00 \x003\x000\x00\r\x00": "42\n",
		"\xfe\xff\x001\x002\x00\n\x003\x000":      "42\n",
		"\xff\xfe1\x00 \x00\x3d\xd8 \x00":         "half a character",
		"\xff\xfe1\x00 \x002":                     "half a character",
	} {
		if got, err := run(t, `read \a.read \b.a + b`, input, launch.Options{}); !strings.Contains(fmt.Sprintln(got, err), want) {
			t.Errorf("%q gave %q, %v", input, got, err)
		}
	}
	if got, err := run(t, `read \a.print a 0`, "\xff\xfe\x3d\xd8\x00\xde\xbb\x03", launch.Options{}); got != "😀λ\n0\n" {
		t.Errorf("got %q, %v", got, err)
	}
	if got, err := run(t, `\input.input`, "\ufeffa", launch.Options{IO: "bytes"}); got != "\ufeffa" {
		t.Errorf("a stream gave %q, %v", got, err)
	}
}
