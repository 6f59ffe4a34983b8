package rehearsal_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/back/image"
	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/back/plan"
	"github.com/dgoim/dgoimc/internal/back/rehearsal"
	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/optimise"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// compile returns a program's blocks, and their names.
func compile(t *testing.T, source, io string) (*block.Program, *block.Names) {
	g := termtest.Graph(t, source)
	p, err := optimise.Compile(budget.None(), g, optimise.Options{Optimise: true, IO: io})
	if err != nil {
		t.Fatal(err)
	}
	return p, block.NamesOf(p, g)
}

func rehearse(t *testing.T, p *block.Program, o rehearsal.Options) *trace.Trace {
	seen, err := rehearsal.Run(budget.None(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	return seen
}

// runsOf counts the events of the blocks of one definition.
func runsOf(seen *trace.Trace, n *block.Names, definition string) (runs int) {
	for id := range n.Program.Blocks {
		if strings.HasPrefix(n.Block(block.ID(id)), definition+"#") {
			runs += len(seen.Starts(block.ID(id)))
		}
	}
	return runs
}

// Nothing in the shape of "g (n g x)" says what g is, so only the rehearsal can tell.
func TestItFindsTheCallee(t *testing.T) {
	p, _ := compile(t, `let two = \s z.s (s z); opaque = let go = \n.n (\x.x) go in go (\z s.s (\z s.z));
		succ = \n g x.g (n g x); step = \a k.k a (k a) in opaque two two two succ (\g x.x) (opaque step) true`, "")
	testsForFunctions := func(seen *trace.Trace) (n int) {
		_, all, _ := plan.New(p, seen).Lower(budget.None(), 0)
		for _, code := range all {
			code.Path.Walk(func(s lower.Step) {
				if test, ok := s.(lower.IfRecord); ok && p.Blocks[test.Block].Shape.Arms == 0 {
					n++
				}
			})
		}
		return n
	}
	blind, informed := testsForFunctions(nil), testsForFunctions(rehearse(t, p, rehearsal.Options{Steps: 10_000}))
	if blind != 0 || informed == 0 {
		t.Errorf("%d tests for a function without a rehearsal, and %d with one", blind, informed)
	}
}

// The thunk of "both" is needed in either branch, and again later.
func TestAHotSharedThunkRunsWhereItIsMade(t *testing.T) {
	p, _ := compile(t, `loop a l = l (\h t _.let both = xor a h in h (both a) (both h) h (cons both (loop h t)) (cons h (loop both t))) nil
main = loop true`, "bits")
	updatesItsOwn := func(seen *trace.Trace) (found bool) {
		_, all, _ := plan.New(p, seen).Lower(budget.None(), 0)
		for _, code := range all {
			code.Path.Walk(func(s lower.Step) {
				switch s := s.(type) {
				case lower.Fill:
					found = found || code.Variables[s.Thunk].Block != lower.Unknown
				case lower.Update:
					found = found || code.Variables[s.Thunk].Block != lower.Unknown
				}
			})
		}
		return found
	}
	if blind, informed := updatesItsOwn(nil), updatesItsOwn(rehearse(t, p, rehearsal.Options{Steps: 100_000})); blind || !informed {
		t.Errorf("a block updates a thunk that it has made: %v without a rehearsal, and %v with one", blind, informed)
	}
}

func TestItEndsOnAnEndlessProgram(t *testing.T) {
	for _, io := range []string{"", "bits", "bytes"} {
		for _, source := range []string{`let grow = \a b.grow (\z.z a b) a in \x.grow x x`, `let spin = \n.(n < 0) 0 (spin (n + 1)) in spin 1`} {
			p, _ := compile(t, source, io)
			if n := rehearse(t, p, rehearsal.Options{Steps: 50_000}).Len(); n < 10_000 || n > 100_000 {
				t.Errorf("%s with --io %q: 50,000 steps gave %d events", source, io, n)
			}
		}
	}
}

// The second loop starts only after many more steps than a trace has events.
func TestItSamplesAllOfALongRun(t *testing.T) {
	p, n := compile(t, `first n = (n == 0) 0 (first (n - 1))
second n = (n == 0) 0 (second (n - 1))
main = first 300000 + second 300000`, "")
	seen := rehearse(t, p, rehearsal.Options{Steps: 50_000_000, Samples: [][]byte{nil}})
	if a, b := runsOf(seen, n, "first"), runsOf(seen, n, "second"); a > 2*b || b > 2*a || a == 0 || seen.Len() > 400_000 {
		t.Errorf("of %d events, the first loop has %d and the second %d", seen.Len(), a, b)
	}
}

// Each sample's share of the events is less than one window.
func TestItTrainsOnManyLongSamples(t *testing.T) {
	p, n := compile(t, "spin n = (n < 0) 0 (spin (n + 1))\nmain = spin 1", "")
	seen := rehearse(t, p, rehearsal.Options{Steps: 30_000_000, Samples: make([][]byte, 80)})
	if runsOf(seen, n, "spin") == 0 || seen.Len() > 1_000_000 {
		t.Errorf("of %d events, the loop has %d", seen.Len(), runsOf(seen, n, "spin"))
	}
}

// The start-up takes more steps than any one input gets.
func TestItSamplesFromTheFirstRead(t *testing.T) {
	p, n := compile(t, `load n = (n == 0) true (load (n - 1))
echo l = l (\h t _.cons (not h) (echo t)) nil
main l = load 20000 (echo l) nil`, "bits")
	seen := rehearse(t, p, rehearsal.Options{Steps: 200_000})
	if load, echo := runsOf(seen, n, "load"), runsOf(seen, n, "echo"); load != 0 || echo == 0 {
		t.Errorf("the start-up has %d events, and the loop over the input %d", load, echo)
	}
}

// This program is busy only behind a password of 24 bits, which random input would not guess.
func TestItSearchesForInputThatGetsPastAParser(t *testing.T) {
	password := strings.Fields("true false false true true true false true false false false true true false true false true true false false true false true true")
	source := "busy l = l (\\h t _.cons (not h) (busy (append t [h]))) nil\nstep24 l = busy [true, false]\nmain = step0\n"
	for i, bit := range password {
		source += fmt.Sprintf("step%d l = l (\\h t _.%s h (not h) (step%d t) nil) nil\n", i, bit, i+1)
	}
	p, n := compile(t, source, "bits")
	seen := rehearse(t, p, rehearsal.Options{Steps: rehearsal.ForBuild})
	if runsOf(seen, n, "busy") == 0 {
		t.Error("the search did not get past the password")
	}
	if again := rehearse(t, p, rehearsal.Options{Steps: rehearsal.ForBuild}); !reflect.DeepEqual(seen, again) {
		t.Error("a second rehearsal differs")
	}

	// With too few steps to search, it needs the password from the program's file.
	embedded := strings.NewReplacer("true", "0", "false", "1").Replace(strings.Join(password, ""))
	without := runsOf(rehearse(t, p, rehearsal.Options{Steps: 10_000}), n, "busy")
	with := runsOf(rehearse(t, p, rehearsal.Options{Steps: 10_000, Embedded: []byte(embedded)}), n, "busy")
	if without != 0 || with == 0 {
		t.Errorf("the loop ran %d times without the file's input, and %d times with it", without, with)
	}
}

func TestARunLearnsFromItself(t *testing.T) {
	p, _ := compile(t, `let two = \s z.s (s z); opaque = let go = \n.n (\x.x) go in go (\z s.s (\z s.z))
		in opaque two two two two (two two not) true`, "")
	for first, wantsNewCode := range map[int64]bool{1 << 10: true, 1 << 40: false} {
		im, err := image.New(budget.None(), p, image.Options{Plain: true})
		if err != nil {
			t.Fatal(err)
		}
		g, err := fused.New(&im.Program, quietHost{}, fused.Limits{Nursery: 1 << 10})
		if err != nil {
			t.Fatal(err)
		}
		m := g.(*fused.Machine)
		plain := m.Recode(nil)
		m.Recode(plain)
		rehearsal.Teach(budget.None(), m, im, rehearsal.Schedule{First: first, Waits: true})
		got, err := termtest.Show(g, nil, (*readback.Printer).NormalForm)
		if hasNewCode := &m.Recode(plain)[0] != &plain[0]; got != `\x0.\x1.x0` || hasNewCode != wantsNewCode {
			t.Errorf("with a first lesson after %d words: got %s, %v; new code: %v", first, got, err, hasNewCode)
		}
		g.Close()
	}
}

type quietHost struct{ gear.Host }

func (quietHost) Poll() error { return nil }
