//go:build !linux

package measure

import (
	"os/exec"
	"time"
)

func start(cmd *exec.Cmd) (process, error) {
	inNewGroup(cmd)
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return process{}, err
	}
	return process{cmd.Process, began, cmd.Process.Pid}, nil
}
