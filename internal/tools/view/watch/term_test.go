package watch

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/passes"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

const (
	fib      = `let fib = \n.(n < 2) n (fib (n - 1) + fib (n - 2)) in fib 4`
	homework = `
succ = \n f x.f (n f x)
two = \f x.f (f x)
three = succ two
add = \m n f x.m f (n f x)
add two three`
)

func termOf(f *Frame) string { return strings.Join(f.Text.Lines, "\n") }

// evaluate returns the normal form of a text, in which only its own definitions are in scope.
func evaluate(t rapid.TB, text string, steps uint64) (string, error) {
	var out strings.Builder
	source := driver.Text("test", text)
	source.NoPrelude = true
	err := driver.Eval(budget.None(), source, driver.Evaluation{Options: launch.Options{MaxSteps: steps, Exact: true}, Streams: launch.Streams{Out: &out}})
	return out.String(), err
}

// checkTerms fails unless the term of each frame, under the run's definitions, has the normal form want.
func checkTerms(t rapid.TB, program, want string, o Options) {
	t.Helper()
	run, err := Start(budget.None(), termtest.Parse(t, program), o)
	if o.MaxDrawn != 0 && launch.Status(err) == 3 {
		return
	} else if err != nil {
		t.Fatal(err)
	}
	definitions, last := "", ""
	for _, d := range run.Definitions {
		definitions += fmt.Sprintf("let %s = %s in\n", d.Name, d.Text)
	}
	for ; err == nil; err = run.Step() {
		var f *Frame
		if f, err = run.Frame(); err != nil {
			break
		} else if termOf(f) == last {
			continue
		}
		last = termOf(f)
		if got, err := evaluate(t, definitions+last, 10_000_000); got != want {
			t.Fatalf("%s\nwith %+v is at step %d\n%s\nwhich gives %s(%v), want %s", program, o, f.Step, definitions+last, got, err, want)
		}
	}
	// A run that is given limits is a random one, which may reach them or need a rewrite that it cannot make.
	if cut := launch.Status(err) == 3 || errors.As(err, new(*passes.Unsupported)); !errors.Is(err, io.EOF) && (o.MaxSteps == 0 || !cut) {
		t.Fatal(err)
	}
}

func TestEveryTermHasTheProgramsNormalForm(t *testing.T) {
	for _, program := range []string{
		fib, homework,
		`let f = \x.x in let g = \y.f y in let f = \a b.b a a in g f`,
		`let a = f in let f = \x.x in (\y f.y f a) f`,
		`(\y x.y) x`,
		`let f = \a.a in \f2.(\g f.g f f2) f`,
		`\f.f (\x.(\d.f d d) (f x)) ((\d y.d (d y)) (f f))`,
		`\n.(\d.d (d n)) ((n + 1) * n) ((\a.a) n - 2)`,
		`let d = n + 1; b = 1 < 2 in b (d * d) b`,
		`let b = 1 < 2 in \z.z (b y) b`,
		`\n.(\d.d * d) (n + (0 - 1))`,
		"even = \\n.(n == 0) yes (odd (n - 1))\nodd = \\n.(n == 0) no (even (n - 1))\neven 3",
		`let ones = \c.c 1 ones in ones (\a r.r (\b s.a + b))`,
		`let ones = (\a b c.c a b) 1 ones in ones (\a r.r (\b s.a + b))`,
	} {
		want, err := evaluate(t, program, 1_000_000)
		if err != nil {
			t.Fatal(err)
		}
		for _, o := range []Options{{}, {Fold: true}, {NormalForm: true}, {Fold: true, NormalForm: true}} {
			checkTerms(t, program, want, o)
		}
	}
}

// programs generates lets around a term. The names are few, so that they often hide each other.
func programs() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		name := func() string { return rapid.SampledFrom([]string{"f", "x", "y", "x_2", "f'"}).Draw(t, "name") }
		var term func(depth int) string
		term = func(depth int) string {
			switch kind := rapid.IntRange(0, 5).Draw(t, "kind"); {
			case depth == 0 || kind == 5:
				return name()
			case kind%2 == 1:
				return `(\` + name() + "." + term(depth-1) + ")"
			}
			return "(" + term(depth-1) + " " + term(depth-1) + ")"
		}
		text := ""
		for range rapid.IntRange(0, 4).Draw(t, "definitions") {
			text += "let " + name() + " = " + term(3) + " in "
		}
		return text + term(4)
	})
}

func TestEveryTermOfARandomProgramHasItsNormalForm(t *testing.T) {
	termtest.Check(t, termtest.Cases(3000), func(t *rapid.T) {
		program := rapid.OneOf(programs(), programs(), termtest.Source(), termtest.Arithmetic(false)).Draw(t, "program")
		o := Options{
			Strategy: rapid.SampledFrom(strategy.All()).Draw(t, "strategy"), MaxNodes: 60, MaxSteps: 300, MaxDrawn: 400,
			Fold: !rapid.Bool().Draw(t, "unfolded"), NormalForm: !rapid.Bool().Draw(t, "weak"),
		}
		if want, err := evaluate(t, program, 2000); err == nil {
			checkTerms(t, program, want, o)
		}
	})
}

func TestNoLetOnlyRenames(t *testing.T) {
	alias := regexp.MustCompile(`(?m)= [\pL\w']+;?$`)
	for _, fold := range []bool{false, true} {
		all, _ := frames(t, homework, Options{Fold: fold, NormalForm: true})
		for _, f := range all {
			if alias.MatchString(termOf(f)) {
				t.Fatalf("step %d shows\n%s", f.Step, termOf(f))
			}
		}
	}
}

func TestTheLastFrameShowsTheAnswer(t *testing.T) {
	for _, test := range []struct {
		program    string
		o          Options
		term, says string
	}{
		{`x y`, Options{}, `x y`, "weak head normal form."},
		{`x (a b) ((\z.z) c)`, Options{}, `x (a b) ((λz.z) c)`, "with --normal-form."},
		{`(\x.x x) (\y.y)`, Options{Strategy: strategy.Name}, `λy.y`, "from its stacks."},
		{`(\x y.x) (a b)`, Options{Strategy: strategy.Name}, "let x = a b\nin λy.x", "by need or by value."},
		{homework, Options{Fold: true}, `λf.λx.two f (three f x)`, "with --normal-form."},
		{homework, Options{Fold: true, GoOn: "Tick the box."}, `λf.λx.two f (three f x)`, "form. Tick the box."},
		{homework, Options{Fold: true, NormalForm: true}, `λf.λx.f (f (f (f (f x))))`, "It equals the numeral 5."},
		{"swap = \\p q.q p\n(\\z.z) swap", Options{NormalForm: true}, `λp.λq.q p`, "It equals swap, uncurry."},
		{`c (6 * 7) (\x.d x) e`, Options{NormalForm: true}, `c 42 (λx.d x) e`, "the whole normal form."},
	} {
		all, _ := frames(t, test.program, test.o)
		last := all[len(all)-1]
		if edge(t, last, last.Token); termOf(last) != test.term || !strings.HasSuffix(last.Next.Explanation, test.says) {
			t.Errorf("%s ends as\n%s\nand says %q", test.program, termOf(last), last.Next.Explanation)
		}
	}
}

func TestStepsThatBindADefinitionSaySo(t *testing.T) {
	all, _ := frames(t, homework, Options{Fold: true})
	var bound []string
	said := regexp.MustCompile(`^(?:Binding|β-step, which only binds) the definition (\w+)`)
	for _, f := range all {
		if m := said.FindStringSubmatch(f.Next.Explanation); m != nil {
			bound = append(bound, m[1])
		}
	}
	// Each takes the nine transitions Ax ⊗ D Cut ! R4 ⅋ R3 R1.
	if len(bound) != 4*9 || !slices.Equal(slices.Compact(bound), []string{"succ", "two", "three", "add"}) {
		t.Errorf("the steps bind %v", bound)
	}
}

// Under its own λ, a recursive body is a function of that λ's variable, so its name will not do.
func TestARecursiveBodyIsWrittenOutInsideItsY(t *testing.T) {
	all, _ := frames(t, fib, Options{Fold: true})
	second := slices.IndexFunc(all, func(f *Frame) bool { return strings.HasPrefix(f.Next.Explanation, "β-step.") })
	if got := termOf(all[second]); !strings.Contains(got, "(λfib.λn.(n < 2) n (fib (n - 1) + fib (n - 2)))") {
		t.Errorf("step %d shows\n%s", second, got)
	}
}
