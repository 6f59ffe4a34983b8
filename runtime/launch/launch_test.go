package launch_test

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"syscall"
	"testing"
	"testing/iotest"
	"time"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"

	. "github.com/dgoim/dgoimc/runtime/launch"
)

const (
	identity = `\x.x`
	omega    = `((\x.x x) (\x.x x))`
	zeros    = `\input.let zeros = \z.z (\x\y.x) zeros in zeros`
	oneZero  = `\input\z.z (\x\y.x) ` + omega // and then silence
)

func program(text string, defaults ...string) Program {
	return Program{Defaults: defaults, Graph: func() (*graph.Graph, error) {
		source, err := frontend.Parse("test.lam", []byte(text), frontend.Options{AllowFree: true})
		if err != nil {
			return nil, err
		}
		return frontend.Translate(source.Term), nil
	}}
}

func execute(p Program, flags, input string) (status int, stdout, stderr string) {
	var out, log strings.Builder
	status = Command(p, strings.Fields("prog "+flags), Streams{strings.NewReader(input), &out, &log})
	return status, out.String(), log.String()
}

func TestCommands(t *testing.T) {
	embedding := program(identity, "--io=bytes")
	embedding.Input = "first "
	for _, c := range []struct {
		p              Program
		flags, input   string
		status         int
		stdout, stderr string // all of the one, and part of the other
	}{
		{program(`(\x.x x) (\y.y)`), "", "", 0, "\\x0.x0\n", ""},
		{program(`(\x\y.x) f`), "--strategy need", "", 0, "\\x0.f\n", ""},
		{program(`\x.` + omega), "--whnf --stats", "", 0, "\\x.(\\x.x x) (\\x.x x)\n", "b: 0\ns: 0\no: 1\npasses: 1\nR1: 0\n"},
		{program(`(\x.\y.y) (\z.z)`), "--whnf --trace", "", 0, "\\y.y\n", "Ax\n⊗\nD\nCut\n!\nR4\n⅋\nR3\nR1\n!\n"},
		{program(identity), "--io bytes", "λ\x00\xff", 0, "λ\x00\xff", ""},
		{program(identity), "--io bits", "01a\n", 0, "0110", ""},
		{embedding, "", "second", 0, "first second", ""},

		// A flag overrides the default that it would conflict with.
		{program(identity, "--io=bytes"), "--as nat", "", 0, "1\n", ""},
		{program(identity, "--io=bytes"), "--whnf", "", 0, "\\x.x\n", ""},
		{program(identity, "--as=nat"), "--io bits", "1", 0, "1", ""},
		{program(identity, "--as=nat"), "--io term", "", 0, "\\x0.x0\n", ""},
		{program(identity, "--stats", "--max-steps=1"), "--stats=false --max-steps 0", "", 0, "\\x0.x0\n", ""},

		{program(`\i\z.z (\x\y.y) z`), "--io bits", "", 1, "1", "prog: the output is not a list: what follows element 1"},

		{program(identity), "--as nat --whnf", "", 2, "", "--as and --whnf conflict"},
		{program(identity), "--as nat --io bits", "", 2, "", "--as and --io bits conflict"},
		{program(identity), "--whnf --io bytes", "", 2, "", "--whnf and --io bytes conflict"},
		{program(identity), "--io words", "", 2, "", `"words" for --io: want term or bits or bytes`},
		{program(identity), "--as list:float", "", 2, "", "want nat, int, bool, text or list:KIND"},
		{program(identity), "--strategy eager", "", 2, "", "want need, name, value, value-rl, hybrid or mixed"},
		{program(identity), "--max-steps -1", "", 2, "", "want a whole number"},
		{program(identity), "--max-memory lots", "", 2, "", "want a size"},
		{program(identity), "--timeout 10", "", 2, "", "want a time"},
		{program(identity), "--timeout", "", 2, "", "needs an argument: --timeout"},
		{program(identity), "--exact=maybe", "", 2, "", `invalid boolean value "maybe" for --exact: want true or false`},
		{program(identity), "--fast", "", 2, "", "prog: unknown flag --fast (see prog --help)\n"},

		// Output and counts are written before a limit is reported.
		{program(oneZero), "--io bits --max-steps 500 --stats", "", 3, "0", "peak history"},
		{program(oneZero), "--io bits --max-steps 500", "", 3, "0", "prog: step limit of 500 reached\n"},
		{program(`(\x.x x x) (\x.x x x)`), "--max-memory 1MiB", "", 3, "", "memory limit"},
		{program(omega), "--timeout 10ms", "", 3, "", "time limit of 10ms reached"},

		{Program{Graph: func() (*graph.Graph, error) { panic("boom") }}, "", "", 1, "", "internal error, a fault in dgoimc: boom\n"},
	} {
		status, stdout, stderr := execute(c.p, c.flags, c.input)
		if status != c.status || stdout != c.stdout || !strings.Contains(stderr, c.stderr) || c.stderr == "" && stderr != "" {
			t.Errorf("%s: got %d, %q, %q\nwant %d, %q, %q", c.flags, status, stdout, stderr, c.status, c.stdout, c.stderr)
		}
	}
}

func TestHelp(t *testing.T) {
	status, stdout, _ := execute(program(omega, "--io=bits"), "--help", "")
	for _, want := range []string{"--max-memory SIZE ", "--whnf  ", "defaults: --io=bits", "Examples:"} {
		if status != 0 || !strings.Contains(stdout, want) {
			t.Errorf("status %d, and no %q in\n%s", status, want, stdout)
		}
	}
}

func TestJSON(t *testing.T) {
	_, _, stderr := execute(program(`(\x.x x) (\y.y)`), "--whnf --trace --stats --json", "")
	lines := strings.Split(strings.TrimSpace(stderr), "\n")
	for _, line := range lines {
		if !json.Valid([]byte(line)) {
			t.Errorf("not JSON: %s", line)
		}
	}
	if len(lines) != 35 || lines[1] != `{"step":2,"transition":"⊗"}` ||
		!strings.HasPrefix(lines[34], `{"b":2,"s":3,"o":29,"passes":22,"rules":[2,0,2,2,3,1,2],`) {
		t.Errorf("got\n%s", stderr)
	}
}

func TestChoiceOfGear(t *testing.T) {
	p := program(identity)
	p.Fused = func(host gear.Host, maxMemory int64) (gear.Gear, error) {
		g, _ := program(`\x\y.x`).Graph()
		m, err := exact.New(g, exact.Config{Host: host, MaxMemory: maxMemory})
		return m.Gear(), err
	}
	for flags, fused := range map[string]bool{
		"": true, "--timeout 1h --max-memory 1GiB --io term": true,
		"--exact": false, "--whnf": false, "--stats": false, "--trace": false, "--json": false,
		"--max-steps 99": false, "--strategy need": true, "--strategy value": false, "--strategy name": false,
	} {
		if status, stdout, _ := execute(p, flags, ""); status != 0 || strings.Contains(stdout, "x1") != fused {
			t.Errorf("%q gave %d and %q", flags, status, stdout)
		}
	}
}

func TestALimitSaysWhyTheExactGearRan(t *testing.T) {
	p := program(`(\x.x x x) (\x.x x x)`)
	p.Fused = func(gear.Host, int64) (gear.Gear, error) { return nil, Declined("it is Tuesday") }
	for flags, want := range map[string]string{
		"":                 "--max-memory; the exact gear ran, because it is Tuesday\n",
		"--strategy value": "--max-memory; the exact gear ran, because the program was compiled for --strategy need\n",
		"--exact":          "--max-memory\n",
	} {
		if status, _, stderr := execute(p, flags+" --max-memory 1MiB", ""); status != 3 || !strings.HasSuffix(stderr, want) {
			t.Errorf("%q gave %d and %q", flags, status, stderr)
		}
	}
}

func TestCheckOfFieldsSetFromGo(t *testing.T) {
	for _, o := range []Options{{IO: "words"}, {As: "float"}, {MaxMemory: -1}, {Timeout: -1}} {
		if err := o.Check(); Status(err) != 2 {
			t.Errorf("%+v gave %v", o, err)
		}
	}
}

// converse starts a program on two pipes. The last result waits for it to end.
func converse(ctx context.Context, text string, o Options) (*io.PipeWriter, *io.PipeReader, <-chan error) {
	in, typed := io.Pipe()
	printed, out := io.Pipe()
	ended := make(chan error, 1)
	go func() { ended <- Run(ctx, program(text), o, Streams{In: in, Out: out}) }()
	return typed, printed, ended
}

func expect(t *testing.T, r io.Reader, want string) {
	t.Helper()
	got := make([]byte, len(want))
	if _, err := io.ReadFull(r, got); err != nil || string(got) != want {
		t.Fatalf("got %q (%v), want %q", got, err, want)
	}
}

func TestAnswersBeforeWaitingForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	typed, printed, ended := converse(ctx, identity, Options{IO: "bytes"})
	for _, line := range []string{"one\n", "two\n"} {
		io.WriteString(typed, line)
		expect(t, printed, line)
	}
	cancel()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFlushesWhileComputing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, printed, ended := converse(ctx, oneZero, Options{IO: "bits"})
	expect(t, printed, "0")
	cancel()
	if err := <-ended; Status(err) != 1 {
		t.Errorf("got %v", err)
	}
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	_, printed, ended := converse(t.Context(), zeros, Options{IO: "bits"})
	expect(t, printed, "0000")
	printed.Close()
	if err := <-ended; err != nil {
		t.Errorf("got %v", err)
	}
}

func TestTimeoutEndsABlockedRun(t *testing.T) {
	for _, text := range []string{identity, zeros} { // waits to read, and to write
		_, _, ended := converse(t.Context(), text, Options{IO: "bits", Timeout: 50 * time.Millisecond})
		if err := <-ended; Status(err) != 3 {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

// lambdas is a gear that prints \x0.\x1.… and never polls.
type lambdas struct{ gear.Gear }

func (lambdas) Ask(uint32, int) (gear.Answer, error) { return gear.Answer{Function: true}, nil }
func (lambdas) Close()                               {}

func TestTimeoutEndsEndlessPrinting(t *testing.T) {
	p := Program{Fused: func(gear.Host, int64) (gear.Gear, error) { return lambdas{}, nil }}
	err := Run(t.Context(), p, Options{Timeout: time.Millisecond}, Streams{})
	if Status(err) != 3 || !strings.Contains(err.Error(), "time limit") {
		t.Errorf("got %v", err)
	}
}

type failing struct{ err error }

func (f failing) Write([]byte) (int, error) { return 0, f.err }

func TestStreamErrors(t *testing.T) {
	err := Run(t.Context(), program(identity), Options{}, Streams{Out: failing{syscall.ENOSPC}})
	if Status(err) != 1 || !strings.HasPrefix(err.Error(), "cannot write the output: ") {
		t.Errorf("a full disk gave %v", err)
	}
	if err = Run(t.Context(), program(identity), Options{}, Streams{Out: failing{syscall.EPIPE}}); err != nil {
		t.Errorf("a broken pipe gave %v", err)
	}
	err = Run(t.Context(), program(identity), Options{IO: "bytes"}, Streams{In: iotest.ErrReader(syscall.EIO)})
	if Status(err) != 1 || !strings.HasPrefix(err.Error(), "cannot read the input: ") {
		t.Errorf("a failing input gave %v", err)
	}
}

func TestStreamingDropsWhatItHasRead(t *testing.T) {
	input := strings.Repeat("0123456789", 3000)
	if status, stdout, stderr := execute(program(identity), "--io bytes --max-memory 256KiB", input); status != 0 || stdout != input {
		t.Errorf("%d of %d bytes came back: %s", len(stdout), len(input), stderr)
	}
}
