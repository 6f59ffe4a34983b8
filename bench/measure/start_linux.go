package measure

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// forkScript starts its arguments in the background, and writes their process's id to
// descriptor 4. They wait until descriptor 3 has ended.
const forkScript = `exec 5<&0; (read -r gate <&3; exec "$@" <&5 3<&- 5<&-) 4>&- & echo $! >&4`

// start starts a command whose streams are files.
//
// On Linux a process's peak starts at that of the process it was forked from, and ours is many
// megabytes. So a shell, which is far smaller, forks the command and ends. This process
// adopts the orphan, and only then starts the clock and lets it run.
func start(cmd *exec.Cmd) (process, error) {
	const setChildSubreaper = 36
	if _, _, errno := syscall.RawSyscall(syscall.SYS_PRCTL, setChildSubreaper, 1, 0); errno != 0 {
		return process{}, errno
	}
	path, pathErr := exec.LookPath(cmd.Args[0])
	gate, release, gateErr := os.Pipe()
	ids, idEnd, idErr := os.Pipe()
	for _, f := range []*os.File{gate, release, ids, idEnd} {
		defer f.Close()
	}
	if err := cmp.Or(pathErr, gateErr, idErr); err != nil {
		return process{}, err
	}
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", forkScript, "sh", path}, cmd.Args[1:]...)
	cmd.ExtraFiles = []*os.File{gate, idEnd}
	inNewGroup(cmd)
	if err := cmd.Run(); err != nil {
		return process{}, err
	}
	var id int
	if _, err := fmt.Fscanln(ids, &id); err != nil {
		return process{}, err
	}
	p, err := os.FindProcess(id)
	return process{p, time.Now(), cmd.Process.Pid}, err
}
