package optimise

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// FuzzOptimiser holds the fused gear, optimised or not, against the exact gear.
func FuzzOptimiser(f *testing.F) {
	random := rand.NewChaCha8([32]byte{})
	for range 100 {
		seed := make([]byte, 60)
		random.Read(seed)
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		source := termtest.FromBytes(data[:min(len(data), 300)])
		want, wantFailure := way{exact: true}.run(t, source, launch.Options{MaxSteps: 20_000})
		if strings.Contains(wantFailure, "limit") {
			compile(t, source, true) // the optimiser must end even so
			return
		}
		for _, w := range []way{{}, {optimise: true, nursery: 30}} {
			got, failure := w.run(t, source, launch.Options{Timeout: time.Minute})
			if got != want || failure != wantFailure {
				t.Fatalf("%s\n%+v: got %.300q, %s\nwant %.300q, %s", source, w, got, failure, want, wantFailure)
			}
		}
	})
}
