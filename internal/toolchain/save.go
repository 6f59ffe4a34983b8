package toolchain

// Save writes a file that is not a program, such as a picture. A failure leaves
// an old file of that name as it was.
func Save(name string, data []byte) error { return replace(name, data, 0o666) }

// SaveExecutable is Save for a program.
func SaveExecutable(name string, data []byte) error { return replace(name, data, 0o777) }
