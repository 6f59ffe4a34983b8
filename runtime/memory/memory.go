// Package memory finds out how much memory a process may take before the system
// refuses it more, or kills it. Only Linux tells that to the standard library.
package memory

import (
	"fmt"
	"math"
	"os"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Unknown is the amount of memory where the system names no limit.
const Unknown = math.MaxInt64

// ForRun returns the default limit of a run. It is below what the system would
// kill the process at, so that a runaway term ends with a message.
func ForRun() int64 {
	if runtime.GOARCH == "wasm" || strconv.IntSize == 32 {
		return 1 << 30
	}
	return forRun()
}

// Reading it takes longer than a short run.
var forRun = sync.OnceValue(system(readText).forRun)

// Left returns how many more bytes the process may take, or Unknown.
func Left() int64 { return system(readText).left() }

// A system returns the content of a file, or nothing if it cannot be read.
type system func(file string) string

func readText(file string) string {
	if runtime.GOOS != "linux" {
		return ""
	}
	data, _ := os.ReadFile(file)
	return string(data)
}

func (read system) forRun() int64 {
	total, addresses := read.total(), read.addressesLeft()
	if total == Unknown && addresses == Unknown {
		return 4 << 30
	}
	// An arena that moves or is copied takes address space several times over.
	return min(total, addresses/4) / 4 * 3
}

func (read system) left() int64 {
	total := read.total()
	if total != Unknown {
		total = max(total-numberAfter("VmRSS:", read("/proc/self/status"))<<10, 0)
	}
	return min(total, read.addressesLeft())
}

// total returns the least of the machine's memory and the limits of the
// process's control groups.
func (read system) total() int64 {
	least := int64(Unknown)
	consider := func(n int64) {
		if n > 0 {
			least = min(least, n)
		}
	}
	consider(numberAfter("MemTotal:", read("/proc/meminfo")) << 10)
	for _, line := range strings.Split(read("/proc/self/cgroup"), "\n") {
		_, line, _ = strings.Cut(line, ":")
		controllers, group, _ := strings.Cut(line, ":")
		files, mounts := []string{"memory.max", "memory.high"}, []string{""}
		if controllers != "" {
			files, mounts = []string{"memory.limit_in_bytes"}, []string{controllers, "memory"}
			if !slices.Contains(strings.Split(controllers, ","), "memory") {
				continue
			}
		}
		for below := ""; path.IsAbs(group) && group != below; below, group = group, path.Dir(group) {
			for _, mount := range mounts {
				for _, file := range files {
					consider(numberAfter("", read(path.Join("/sys/fs/cgroup", mount, group, file))))
				}
			}
		}
	}
	return least
}

// addressesLeft returns what ulimit -v and ulimit -d still allow.
func (read system) addressesLeft() int64 {
	least, limits := int64(Unknown), read("/proc/self/limits")
	for _, kind := range [...][2]string{{"Max address space", "VmSize:"}, {"Max data size", "VmData:"}} {
		if limit := numberAfter(kind[0], limits); limit > 0 {
			least = min(least, max(limit-numberAfter(kind[1], read("/proc/self/status"))<<10, 1<<20))
		}
	}
	return least
}

// numberAfter returns the word after a label as a number, or 0 if it is none.
func numberAfter(label, text string) (n int64) {
	if _, rest, found := strings.Cut(text, label); found {
		fmt.Sscan(rest, &n)
	}
	return n
}
