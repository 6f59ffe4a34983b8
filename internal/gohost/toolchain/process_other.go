//go:build !unix

package toolchain

import (
	"fmt"
	"os"
	"os/exec"
)

// cancelAsGroup does nothing here: Ctrl-C reaches every process of the console.
func cancelAsGroup(*exec.Cmd) {}

// Exec runs the executable at path with this process's streams, and exits as it
// does. It returns only if that fails. The first of args is the program's name.
func Exec(path string, args []string) error {
	cmd := &exec.Cmd{Path: path, Args: args, Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}
	err := cmd.Run()
	if cmd.ProcessState != nil {
		os.Exit(cmd.ProcessState.ExitCode())
	}
	return fmt.Errorf("cannot run %s: %w", path, err)
}
