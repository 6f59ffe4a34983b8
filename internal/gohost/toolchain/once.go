package toolchain

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

// ExecOnce is Exec for an executable that has no file. It runs it as a child from
// the temporary directory, so that it can remove it again.
func ExecOnce(ctx context.Context, executable []byte, args []string) error {
	status := 0
	err := inScratch(nil, func(scratch, _ string) error {
		path := filepath.Join(scratch, "program"+Suffix(runtime.GOOS))
		if err := os.WriteFile(path, executable, 0o700); err != nil {
			return cannotWriteScratch(err)
		}
		cmd := exec.CommandContext(ctx, path)
		cmd.Args, cmd.Stdin, cmd.Stdout, cmd.Stderr = args, os.Stdin, os.Stdout, os.Stderr
		err := cmd.Run()
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case cmd.ProcessState == nil || !cmd.ProcessState.Exited():
			return fmt.Errorf("cannot run %s: %w", args[0], err)
		}
		status = cmd.ProcessState.ExitCode()
		return nil
	})
	if err == nil {
		os.Exit(status)
	}
	return err
}
