//go:build !unix

package measure

import (
	"os"
	"os/exec"
)

// Without process groups, a timeout kills the command alone.
func inNewGroup(*exec.Cmd) {}

func (p process) kill() { p.Kill() }

// The exit status carries no peak here, and the tables leave it blank.
func peak(*os.ProcessState) int64 { return 0 }
