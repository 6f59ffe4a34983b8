package launch

import (
	"errors"
	"fmt"
	"os"
	"path"
	"runtime"
	"strconv"
	"strings"
)

var units = [...]struct {
	name  string
	bytes int64
}{
	{"TiB", 1 << 40}, {"GiB", 1 << 30}, {"MiB", 1 << 20}, {"KiB", 1 << 10}, {"B", 1},
	{"TB", 1e12}, {"GB", 1e9}, {"MB", 1e6}, {"kB", 1e3},
	{"T", 1 << 40}, {"G", 1 << 30}, {"M", 1 << 20}, {"K", 1 << 10}, {"", 1},
}

// parseSize reads a number of bytes. Zero stands for the default limit.
func parseSize(text string) (int64, error) {
	name := strings.TrimLeft(text, "0123456789.")
	n, err := strconv.ParseFloat(text[:len(text)-len(name)], 64)
	for _, unit := range units {
		size := n * float64(unit.bytes)
		if err == nil && strings.EqualFold(strings.TrimSpace(name), unit.name) && size < 1<<62 && (size >= 1 || n == 0) {
			return int64(size), nil
		}
	}
	return 0, errors.New("want a size, such as 512MiB or 2GiB")
}

func formatSize(size int64) string {
	i := 0
	for size%units[i].bytes != 0 {
		i++
	}
	return strconv.FormatInt(size/units[i].bytes, 10) + units[i].name
}

// defaultMaxMemory is below what the system would kill the process at, so that
// a runaway term ends with a message.
func defaultMaxMemory() int64 {
	switch {
	case runtime.GOARCH == "wasm" || strconv.IntSize == 32:
		return 1 << 30
	case runtime.GOOS == "linux":
		if total := linuxMemory(readText); total > 0 {
			return total / 4 * 3
		}
	}
	return 4 << 30
}

// linuxMemory returns the least of the machine's memory, the limits of the
// process's control groups and its own, or 0 if none can be read.
func linuxMemory(read func(file string) string) (least int64) {
	consider := func(n int64) {
		if n > 0 && (least == 0 || n < least) {
			least = n
		}
	}
	consider(numberAfter("MemTotal:", read("/proc/meminfo")) << 10)

	// An arena that moves or is copied takes address space several times over.
	limits := read("/proc/self/limits")
	for _, kind := range [...][2]string{{"Max address space", "VmSize:"}, {"Max data size", "VmData:"}} {
		if limit := numberAfter(kind[0], limits); limit > 0 {
			consider(max(limit-numberAfter(kind[1], read("/proc/self/status"))<<10, 1<<20) / 4)
		}
	}

	for _, line := range strings.Split(read("/proc/self/cgroup"), "\n") {
		_, line, _ = strings.Cut(line, ":")
		controller, group, _ := strings.Cut(line, ":")
		file := "memory.max"
		if controller == "memory" {
			file = "memory.limit_in_bytes"
		} else if controller != "" {
			continue
		}
		for below := ""; path.IsAbs(group) && group != below; below, group = group, path.Dir(group) {
			consider(numberAfter("", read(path.Join("/sys/fs/cgroup", controller, group, file))))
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

// readText returns a file's content, or nothing if it cannot be read.
func readText(file string) string {
	data, _ := os.ReadFile(file)
	return string(data)
}
