//go:build !linux

package memory

// Words is make for a large array that will be filled.
func Words(length, capacity int) []uint32 { return make([]uint32, length, capacity) }
