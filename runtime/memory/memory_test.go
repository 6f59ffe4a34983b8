package memory

import "testing"

func TestLimitsOfTheSystem(t *testing.T) {
	const (
		meminfo = "MemTotal:    8 kB\nMemFree:    1 kB\n"
		status  = "VmSize:  4096 kB\nVmRSS:  1 kB\nVmData:  1024 kB\n"
	)
	for _, c := range []struct {
		files        map[string]string
		forRun, left int64
	}{
		{nil, 4 << 30, Unknown},
		{map[string]string{"/proc/meminfo": meminfo, "/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/memory.max": "max\n"}, 6144, 8192},
		{map[string]string{"/proc/meminfo": meminfo, "/proc/self/status": status}, 6144, 7168},
		{map[string]string{"/proc/meminfo": meminfo, "/proc/self/cgroup": "0::/a/b\n", "/sys/fs/cgroup/a/memory.max": "5000\n"}, 3750, 5000},
		{map[string]string{"/proc/self/cgroup": "5:cpu:/a\n4:memory:/a\n", "/sys/fs/cgroup/memory/memory.limit_in_bytes": "3000\n"}, 2250, 3000},
		{map[string]string{"/proc/self/cgroup": "4:cpu,memory:/a\n", "/sys/fs/cgroup/cpu,memory/a/memory.limit_in_bytes": "3000\n"}, 2250, 3000},
		{map[string]string{"/proc/self/cgroup": "4:memory,cpu:/a\n", "/sys/fs/cgroup/memory/a/memory.limit_in_bytes": "3000\n"}, 2250, 3000},
		{map[string]string{"/proc/self/cgroup": "0::/a\n", "/sys/fs/cgroup/a/memory.max": "5000\n", "/sys/fs/cgroup/a/memory.high": "4000\n"}, 3000, 4000},
		{map[string]string{"/proc/self/status": status, "/proc/self/limits": "Max data size unlimited\nMax address space 20971520\n"}, 3 << 20, 16 << 20},
		{map[string]string{"/proc/self/status": status, "/proc/self/limits": "Max data size 17825792\nMax address space unlimited\n"}, 3 << 20, 16 << 20},
	} {
		s := system(func(file string) string { return c.files[file] })
		if forRun, left := s.forRun(), s.left(); forRun != c.forRun || left != c.left {
			t.Errorf("%v gave %d for a run and %d left, want %d and %d", c.files, forRun, left, c.forRun, c.left)
		}
	}
}

func TestTheHeapGrowsInSteps(t *testing.T) {
	for _, c := range []struct {
		limit string
		bytes int64
		want  bool
	}{{"20971520", 8 << 20, true}, {"20971520", 9 << 20, false}, {"83886080", 9 << 20, false}, {"88080384", 9 << 20, true}} {
		files := map[string]string{
			"/proc/self/status": "VmSize:  4096 kB\n", "/proc/self/limits": "Max address space " + c.limit,
			"/proc/self/maps": "400000-500000 r-xp\nc003000000-c003800000 rw-p\nc003800000-c004000000 ---p\n",
		}
		if got := system(func(file string) string { return files[file] }).fits(c.bytes, 0xc003000040); got != c.want {
			t.Errorf("%+v gave %v", c, got)
		}
	}
}
