package optimise

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/back/image"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
)

func TestALargeTermIsRefusedBeforeItIsRead(t *testing.T) {
	const n, limit = 100_000, 32 << 20
	for name, source := range map[string]string{
		"deep": `\f x.` + strings.Repeat("f (", n) + "x" + strings.Repeat(")", n),
		"wide": `\f x.f` + strings.Repeat(" x", n),
	} {
		g := termtest.Graph(t, source)
		for _, optimise := range []bool{false, true} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := Compile(budget.New(t.Context(), budget.Limits{Memory: limit}), g, Options{Optimise: optimise})
			runtime.ReadMemStats(&after)
			if taken := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, ErrTooLarge) || taken > limit/8 {
				t.Errorf("%s, optimise=%v: got %v after %d bytes", name, optimise, err, taken)
			}
		}
	}
}

func TestAnEndedBudgetStopsEachStage(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := termtest.Graph(t, ring(1000))
	if _, err := Compile(budget.New(ctx, budget.Limits{}), g, Options{Optimise: true}); !errors.Is(err, context.Canceled) {
		t.Errorf("Compile: got %v", err)
	}
	if _, err := image.New(budget.New(ctx, budget.Limits{}), standardBounds.mustCompile(t, g, true), image.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("image.New: got %v", err)
	}
}
