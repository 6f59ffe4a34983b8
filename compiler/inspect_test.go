package compiler_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/pprof/profile"
	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func inspected(t *testing.T, in compiler.Inspection, s compiler.Source, o launch.Options, input string) (out, log string, err error) {
	var stdout, stderr strings.Builder
	err = in.Eval(t.Context(), s, o, launch.Streams{In: strings.NewReader(input), Out: &stdout, Err: &stderr}, nil)
	return stdout.String(), stderr.String(), err
}

func TestExplainAgreesWithTheExactGear(t *testing.T) {
	for name, programs := range map[string]*rapid.Generator[string]{
		"pure": termtest.Source(), "integers": termtest.Arithmetic(false), "effects": termtest.Arithmetic(true),
	} {
		t.Run(name, func(t *testing.T) {
			termtest.Check(t, 300, func(r *rapid.T) {
				s, input := compiler.Text("t", programs.Draw(r, "program")), "1 2 3\n4 5\n6 7 8 9"
				s.FullLaziness = rapid.IntRange(0, 4).Draw(r, "floated") == 4
				o := launch.Options{Seed: new(int64(1)), MaxOutput: 1 << 16, MaxSteps: 100_000}
				want, _, wantErr := inspected(t, compiler.Inspection{}, s, o, input)
				if compiler.IsLimit(wantErr) {
					return
				}
				o.MaxSteps, o.Timeout = 0, time.Minute
				got, _, err := inspected(t, compiler.Inspection{Explain: true}, s, o, input)
				if got != want || !strings.HasPrefix(fmt.Sprint(err), fmt.Sprint(wantErr)) {
					r.Fatalf("got %q, %v\nwant %q, %v", got, err, want, wantErr)
				}
			})
		})
	}
}

func TestInspectedProgramsKeepTheirMeaning(t *testing.T) {
	for _, c := range []struct{ program, want string }{
		// An argument is evaluated early only if nobody can tell.
		{`go n a = (n == 0) (failWith "first") (go (n - 1) (a + 1 / 0)); go 3 0`, "first"},
		{`spin x = spin x; go n a = (n == 0) (failWith "first") (go (n - 1) (a + spin 0)); go 3 0`, "first"},
		{`go n a = (n == 0) (print 0 a) (go (n - 1) (print n a)); go 2 9`, "0\n1\n2\n9\n"},
		{`go n a = (n == 0) a (go (n - 1) (a + print n 1)); go 2 0`, "2\n1\n2\n"},
		// A recursive value with an effect is unfolded at each use, and a pure one is shared.
		{`main = readLine 7 (\l. print l main)`, "a\nb\n7\n"},
		{`fibs = cons 0 (cons 1 (zipWith (\a b. a + b) fibs (tail fibs))); print (nth 80 fibs) 0`, "23416728348467685\n"},
		{`\k. let rec a n = (n == 0) k (b (n - 1)); b n = c n; c n = a n in a 5`, `\x0.x0`},
		{"-- dgoimc: --integers big\nproduct (range 1 26)", "15511210043330985984000000"},
		// Streams are written with no probes as far as they are plain, and with them after that.
		{"-- dgoimc: --io bytes\n\\s. append s [chr 99, \\z _. z (not true) (tail `d`) nil, [true]]", "a\nb\nc\xe4byte 7 of the output has only 1"},
		{"-- dgoimc: --io bits\n\\s. append (map not s) [2]", "0111element 5 of the output is not a bit"},
		{`set 4 (get (\n. n + 1))`, "5\n"},
	} {
		out, _, err := inspected(t, compiler.Inspection{Explain: true}, compiler.Text("t", c.program), launch.Options{Timeout: time.Minute}, "a\nb\n")
		if got := fmt.Sprint(out, err); !strings.Contains(got, c.want) {
			t.Errorf("%s\ngot %q, want %q", c.program, got, c.want)
		}
	}
}

func TestInspectedLoopsRunInConstantSpace(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir()) // a profile copies the prelude there
	in := compiler.Inspection{Explain: true, Profile: filepath.Join(t.TempDir(), "profile")}
	for _, program := range []string{
		`sum (range 0 300000)`,
		`square n = n * n; go n total = (n == 0) total (go (n - 1) (total + square n)); go 300000 0`,
		`half n = n / 2; go n a = if (n == 0) a (let b = half a + n in go (n - 1) b); go 300000 0`,
		`ping n = (n == 0) 0 (pong (n - 1)); pong n = id (ping n); ping 300000`,
		`naturals = iterate (\n. n + 1) 0; length (takeWhile (\n. n < 300000) naturals)`,
		"sum (map length (lines (replicate 300000 `a`)))",
	} {
		if _, _, err := inspected(t, in, compiler.Text("t", program), launch.Options{MaxMemory: 4 << 20}, ""); err != nil {
			t.Errorf("%s\n%v", program, err)
		}
	}
}

// profiled runs a program, and returns its profile.
func profiled(t *testing.T, source compiler.Source) *profile.Profile {
	t.Helper()
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	name := filepath.Join(t.TempDir(), "profile")
	if _, _, err := inspected(t, compiler.Inspection{Profile: name}, source, launch.Options{}, ""); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	p, err := profile.ParseData(data)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestProfileOfAProgramWithNoFileNamesACopyOfIt(t *testing.T) {
	const program = "total n = sum (range 0 n)\nmain = total 50000\n"
	files := map[string]string{}
	for _, f := range profiled(t, compiler.Text("t", program)).Function {
		files[f.Name] = f.Filename
	}
	if text, err := os.ReadFile(files["total"]); string(text) != program {
		t.Errorf("the file of total holds %q, %v", text, err)
	}
	if file := files["the garbage collector"]; file != "t" {
		t.Errorf("the collector has no source, but its file is %q", file)
	}
}

func TestProfileHasStacksLinesAndHolders(t *testing.T) {
	const program = "numbers n = range 0 n\nmean xs =\n  sum xs / length xs\nmain = mean (numbers 50000)"
	file := filepath.Join(t.TempDir(), "t.lam")
	if err := os.WriteFile(file, []byte(program), 0o666); err != nil {
		t.Fatal(err)
	}
	source, err := compiler.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	p := profiled(t, source)
	totals := map[string]int64{}
	for _, s := range p.Sample {
		stack := ""
		for _, l := range s.Location {
			if line := l.Line[0]; line.Function.Filename == file {
				stack += fmt.Sprintf(" %s:%d", line.Function.Name, line.Line)
			}
		}
		for i, kind := range p.SampleType {
			totals[fmt.Sprint(kind.Type, stack, s.Label["holder"])] += s.Value[i]
		}
	}
	for key, least := range map[string]int64{
		"time mean:3 main:4[]": 1, "alloc_space numbers:1 main:4[]": 50000 * 16, "inuse_space numbers:1 main:4[mean]": 50000 * 8,
	} {
		if totals[key] < least {
			t.Errorf("%s is %d, want at least %d, in %v", key, totals[key], least, totals)
		}
	}
}
