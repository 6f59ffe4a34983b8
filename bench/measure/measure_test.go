//go:build unix

package measure

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"
)

func TestOutcomes(t *testing.T) {
	for _, c := range []struct {
		name, script            string
		limit                   int64
		timeout                 time.Duration
		output, failure, stderr string
	}{
		{"copies input", "cat", 0, time.Minute, "input", "", ""},
		{"cuts an endless output", "yes", 4, time.Minute, "y\ny\n", "", ""},
		{"reports a crash", "echo oops >&2; exit 7", 0, time.Minute, "", "exit status 7", "oops"},
		{"stops grandchildren too", "sleep 3600; true", 0, 50 * time.Millisecond, "", "over 50ms", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			in, out := filepath.Join(t.TempDir(), "in"), filepath.Join(t.TempDir(), "out")
			if err := os.WriteFile(in, []byte("input"), 0o666); err != nil {
				t.Fatal(err)
			}
			got, err := Run(t.Context(), Job{Args: []string{"sh", "-c", c.script}, Stdin: in, Stdout: out, Limit: c.limit, Timeout: c.timeout})
			if err != nil {
				t.Fatal(err)
			}
			output, err := os.ReadFile(out)
			if err != nil || string(output) != c.output || got.Failure != c.failure || got.Stderr != c.stderr {
				t.Errorf("got %+v, output %q, error %v", got, output, err)
			}
		})
	}
}

// The command true takes less memory than any Go program, so no process of ours can have set its peak.
func TestPeakIsNotInherited(t *testing.T) {
	ballast := bytes.Repeat([]byte{1}, 16<<20)
	got, err := Run(t.Context(), Job{Args: []string{"true"}, Timeout: time.Minute})
	if err != nil || got.Peak <= 0 || got.Peak >= 3<<20 {
		t.Errorf("got %+v, error %v", got, err)
	}
	runtime.KeepAlive(ballast)
}

func TestAMissingCommandDoesNotStart(t *testing.T) {
	got, err := Run(t.Context(), Job{Args: []string{filepath.Join(t.TempDir(), "missing")}, Timeout: time.Minute})
	if err != nil || got.Failure != "did not start" {
		t.Errorf("got %+v, error %v", got, err)
	}
}
