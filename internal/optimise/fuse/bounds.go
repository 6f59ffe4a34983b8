package fuse

import "github.com/dgoim/dgoimc/internal/block"

// bounds keep blocks small and every pass linear. None changes a result, so tests
// lower them until small terms cross them all.
type bounds struct {
	maxParams, maxArgs, maxFree, maxFrames int // of a block

	maxWeight  int // records in a block, past which the rest goes into a thunk
	maxFloated int // Lets that are made early so that a value needs no thunk
	maxAhead   int // Lets to look past for the variable that is needed first
	maxCheap   int // nodes of arithmetic that is tried before it is needed
	maxShapes  int // constructors to guess among
	maxGuess   int // nodes that one guess may look at

	maxDemand       int // nodes that one question of strictness may look at
	maxArms         int // conditionals within conditionals, likewise
	maxStrictRounds int

	maxFarPasses     int // after which every variable is far
	maxClosingPasses int
}

var standardBounds = bounds{
	maxParams: block.MaxParams, maxArgs: block.MaxArgs, maxFree: block.MaxFree, maxFrames: 4,
	maxWeight: 40, maxFloated: 4, maxAhead: 12, maxCheap: 24, maxShapes: 64, maxGuess: 48,
	maxDemand: 200, maxArms: 8, maxStrictRounds: 24,
	maxFarPasses: 4, maxClosingPasses: 3,
}
