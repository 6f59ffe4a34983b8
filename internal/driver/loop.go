package driver

import "github.com/dgoim/dgoimc/runtime/launch"

// ErrLoops is among the causes of a limit that was reached by a term that is known to loop.
const ErrLoops = launch.Declined("the fused gear found that the term loops")
