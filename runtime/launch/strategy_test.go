package launch_test

import (
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/runtime/strategy"

	. "github.com/dgoim/dgoimc/runtime/launch"
)

func TestEveryStrategyHonoursTheFlags(t *testing.T) {
	const (
		eight   = `(\f\x.f (f (f x))) (\f\x.f (f x))`
		growing = `(\x.x x x) (\x.x x x)`
	)
	flags := []string{"--strategy hybrid --max-nodes 60"}
	for _, s := range strategy.All() {
		flags = append(flags, "--strategy "+string(s))
	}
	for _, chosen := range flags {
		for _, c := range []struct {
			text, flags    string
			status         int
			stdout, stderr string
		}{
			{eight, "--as nat", 0, "8\n", ""},
			{`\z.z (` + eight + `) (\z.z (\f\x.x) (\x\y.y))`, "--as list:nat", 0, "[8, 0]\n", ""},
			{`\a\b.b`, "--as text 7 héllo", 0, "héllo", ""},
			{`\a\z.z a (\x\y.y)`, "--as list:int -7", 0, "[-7]\n", ""},
			{`(\x.x x) (\y.y)`, "--whnf --json", 0, "\\y.y\n", `"peak_nodes":`},
			{`(\x.x) (\y.y)`, "--trace", 0, "\\x0.x0\n", "Ax\n⊗\n"},
			{`\x.x x`, "3", 1, "", "the number 3 from the command line is applied"},
			{growing, "--max-steps 999 --trace --json", 3, "", `{"step":999,`},
			{growing, "--max-memory 4KiB", 3, "", "memory limit"},
			{omega, "--timeout 5ms", 3, "", "time limit"},
		} {
			status, stdout, stderr := execute(program(c.text), chosen+" "+c.flags, "")
			if status != c.status || stdout != c.stdout || !strings.Contains(stderr, c.stderr) || strings.Contains(stderr, `"step":1000`) {
				t.Errorf("%s %s %s: got %d, %q, %.200q", c.text, chosen, c.flags, status, stdout, stderr)
			}
		}
	}
}

func TestWhatAStrategyRefuses(t *testing.T) {
	const late = `(\f\x.f (f (f x))) (\f\x.f (f x)) (\x.x)` // needs more than 100 nodes
	for _, c := range []struct {
		p              Program
		flags          string
		status         int
		stdout, stderr string
	}{
		{program(identity), "--max-nodes 50", 2, "", "--max-nodes is the budget of --strategy hybrid"},
		{program(identity), "--strategy hybrid --max-nodes 0", 2, "", "want a whole number from 1"},
		{program(identity, "--strategy=hybrid"), "--max-nodes 1 --stats", 0, "\\x0.x0\n", "Switch: 1\n"},
		{program(identity, "--strategy=hybrid", "--max-nodes=1"), "--strategy name --stats", 0, "\\x0.x0\n", "peak token: 4\n"},

		{program(identity), "--strategy name --io bytes", 2, "", "passes alone cannot read a stream"},
		{program(`1 + 2`), "--strategy name", 0, "3\n", ""},
		{program(`failWith "no"`), "--strategy name", 1, "", "failWith was reached, and passes alone cannot read its message"},
		{program(`print 1 2`), "--strategy name", 1, "", "test.lam:1:1: passes alone cannot perform an effect"},
		{program(`(\x.5) (print 1 2)`), "--strategy name", 0, "5\n", ""},

		// Hybrid can do everything until it switches.
		{program(identity), "--strategy hybrid --io bytes", 0, "abc", ""},
		{program(identity), "--strategy value-rl --io bytes", 0, "abc", ""},
		{program(`print (1 + 2) (` + late + ` 4)`), "--strategy hybrid --max-nodes 70", 0, "3\n4\n", ""},
		{program(late + ` 1 + 2`), "--strategy hybrid --max-nodes 70", 0, "3\n", ""},
		{program(`print (\y.` + late + ` y) 2`), "--strategy hybrid --max-nodes 70", 0, "\\x0.x0\n2\n", ""},
		{program(late + ` (print 1 2)`), "--strategy hybrid --max-nodes 70", 3, "", "cannot perform an effect, and the graph"},

		// Mixed performs the effects that come outside the boxes that it passes, each once and in order.
		{program(`let f = \x.x * x in print (\y.f (print 2 3)) (f (print 5 4))`), "--strategy mixed --pass f", 0, "2\n\\x0.9\n5\n16\n", ""},
		{program(`let f = \x.print x x in f 1`), "--strategy mixed --pass f", 1, "", "cannot perform an effect (in f), and a redex before"},
		{program(`let f = \x.x in f 1`), "--strategy mixed --pass f --stats", 0, "1\n", "declined: 1\n"},
		{program(`let f = \x.x in f 1`), "--strategy mixed --json", 0, "1\n", `"declined":0,`},
		{program(`let f = \x.x in f 1`), "--strategy mixed --pass f --pass g", 2, "", "cannot pass g: "},
		{program(identity), "--max-copy 5", 2, "", "mean nothing without it"},
		{program(identity), "--strategy mixed --max-nodes 100000 --io bytes", 0, "abc", ""},
		{program(`let f = \x.x in f`), "--strategy mixed --pass f --io bytes", 0, "abc", ""},
		{program(`let f = \x.x; a = get (\g.print (g 0) 1) in set (\_.a) (f a)`), "--strategy mixed --pass f", 1, "", "infinite loop"},
		{program(identity), "--strategy hybrid --max-nodes 20 --io bytes", 3, "a", "cannot read a stream, and the graph"},
	} {
		status, stdout, stderr := execute(c.p, c.flags, "abc")
		if status != c.status || stdout != c.stdout || !strings.Contains(stderr, c.stderr) {
			t.Errorf("%s: got %d, %q, %q\nwant %d, %q, %q", c.flags, status, stdout, stderr, c.status, c.stdout, c.stderr)
		}
	}
}

func TestLimitsFlushAndSayOneLine(t *testing.T) {
	const growing = `(\x.x x x) (\x.x x x)`
	for _, s := range strategy.All() {
		for _, c := range []struct{ endless, flags, stderr string }{
			{growing, "--max-steps 5000", "prog: step limit of 5000 reached\n"},
			{growing, "--max-memory 4KiB --timeout 1m", "prog: memory limit reached; raise it with --max-memory\n"},
			{omega, "--timeout 200ms --max-memory 1GiB", "prog: time limit of 200ms reached\n"},
		} {
			// By value too, the λ keeps what never ends until the rest is printed.
			flags := "--strategy " + string(s) + " " + c.flags
			status, stdout, stderr := execute(program(`\f.f f (\y.`+c.endless+`)`), flags, "")
			if status != 3 || !strings.HasPrefix(stdout, `\x0.x0 x0`) || stderr != c.stderr {
				t.Errorf("%s: got %d, %q, %q", flags, status, stdout, stderr)
			}
		}
	}
}
