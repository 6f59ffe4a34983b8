package fused

// A Watcher follows an interpreted run, so that the compiler can learn which paths are common.
// An error from it ends the run. No executable has one.
type Watcher interface {
	// Collected is called after each collection, with the words that were allocated since the last.
	Collected(words uint32) error
	// Step is called while the machine is Stepping, each time that it is about to enter node.
	Step(mem *Arena, node, hp, sp uint32) error
}

// Recode lets a Watcher replace the bytecode with other code for the same blocks, and returns the
// code that ran until now. Both are arrays as instruction.go describes, with Room words after the last block.
func (m *Machine) Recode(blocks []uint32) (before []uint32) {
	before, m.blocks, m.fresh = m.blocks, blocks, nil
	return before
}
