package optimise

import (
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/optimise/fuse"
	"github.com/dgoim/dgoimc/internal/optimise/prepare"
	"github.com/dgoim/dgoimc/internal/optimise/shape"
)

// bounds keep blocks small and every pass linear. None changes a result, so tests
// lower them until small terms cross them all.
type bounds struct {
	shape  shape.Bounds
	effort prepare.Effort
	fuse   fuse.Bounds
}

var standardBounds = bounds{
	shape.Bounds{Params: block.MaxParams, Args: block.MaxArgs, Ahead: 12, Cheap: 24},
	prepare.Effort{Demand: 200, Arms: 8, StrictRounds: 24},
	fuse.Bounds{Free: block.MaxFree, Frames: 4, Weight: 40, Floated: 4, Shapes: 64, Guess: 48, FarPasses: 4, ClosingPasses: 3},
}
