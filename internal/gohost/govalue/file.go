package govalue

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A File is what the compiler made of a source. Package driver builds one in memory, and a
// generated package has one as a variable.
type File struct {
	Main     Entry    // of a library, it has no Code
	Declared []string // the Go functions that the source states with --host

	Definitions []Entry
	Unlisted    error // why the definitions are not known, or nil

	// Compile, if it is not nil, gives the entry of a definition. Definitions then has only their names.
	Compile func(b *budget.Budget, name string) Entry
}

// An Entry is something that can be called: a file's term, or one of its definitions.
type Entry struct {
	Defined string   // the name of the definition
	Name    string   // for messages
	Uses    []string // the Go functions that it can reach, sorted
	Err     error    // why it cannot be called, or nil
	Code    *Code

	// In a generated package all definitions share one Code, which is first applied to the Choices.
	Choices []bool
	// An error in the prelude is reported where the entry first uses that, so each has some origins
	// of its own. They are as ground.Encode gives them, and Replaced has their indices.
	Origins  string
	Replaced []int
}

// Code is a compiled term. It takes the builtins of its Shortcuts and then of its Functions as its first arguments.
type Code struct {
	Blocks    fused.Program
	Shortcuts []uint32
	Functions []string
	Big       bool // it has integers of any size

	// Origins are those of the Blocks. If they are nil, they are decoded when it is first loaded.
	Origins []ground.Origin

	prepared sync.Once
	recent   []atomic.Pointer[field] // by static record, the field that it was last the key of
}

// prepare makes an entry ready to run, and returns its origins.
func (e Entry) prepare() ([]ground.Origin, error) {
	code := e.Code
	code.prepared.Do(func() {
		shareBytes(&code.Blocks)
		code.recent = make([]atomic.Pointer[field], len(code.Blocks.Statics)/4/fused.MinRecord)
		if code.Origins == nil {
			code.Origins, _ = ground.Decode(code.Blocks.Origins)
		}
	})
	if e.Origins == "" {
		return code.Origins, nil
	}
	own, err := ground.Decode(e.Origins)
	origins := slices.Clone(code.Origins)
	for i, o := range own {
		origins[e.Replaced[i]] = o
	}
	return origins, err
}
