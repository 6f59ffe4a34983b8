//go:build unix

package toolchain

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
)

// cancelAsGroup makes cancellation reach the compilers that go has started.
func cancelAsGroup(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

// Exec becomes the executable at path, which so gets this process's streams and
// signals. It returns only if that fails. The first of args is the program's name.
func Exec(path string, args []string) error {
	return fmt.Errorf("cannot run %s: %w", path, syscall.Exec(path, args, os.Environ()))
}
