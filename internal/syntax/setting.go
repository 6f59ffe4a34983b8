package syntax

import (
	"context"
	"io/fs"
)

// A Setting is what the compiler tells the parser, beyond the options that users may give it.
type Setting struct {
	Context   context.Context // or nil
	MaxMemory int64           // or 0 for what is at hand

	// A Confined source names no Go function but those that are Hosted, and imports
	// only from Imports, which may be nil.
	Confined bool
	Imports  fs.FS
	Hosted   map[string]bool
}
