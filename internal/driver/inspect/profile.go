package inspect

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/google/pprof/profile"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/gohost/toolchain"
)

// These stand on a profile's stacks for work that belongs to no definition.
var (
	theInput     = &definition{name: "the input"}
	theCollector = &definition{name: "the garbage collector"}
	theRuntime   = &definition{name: "start-up and printing"}
)

// WriteProfile writes the run's profile in the format of pprof. A sample of live memory has
// a label, "holder", with the definition that keeps it alive.
func (m *Machine) WriteProfile(w io.Writer) error {
	p := &profile.Profile{
		SampleType: []*profile.ValueType{
			{Type: "time", Unit: "nanoseconds"}, {Type: "alloc_space", Unit: "bytes"}, {Type: "inuse_space", Unit: "bytes"},
		},
		DefaultSampleType: "time",
		TimeNanos:         m.meter.began.UnixNano(),
		DurationNanos:     int64(time.Since(m.meter.began)),
		Mapping:           []*profile.Mapping{{ID: 1, File: m.source.Name, HasFunctions: true, HasFilenames: true, HasLineNumbers: true}},
	}
	functions, locations := map[*definition]*profile.Function{}, map[place]*profile.Location{}
	paths := map[string]string{}
	locate := func(at place) *profile.Location {
		if functions[at.def] == nil {
			file, line, _ := m.source.Position(at.def.pos)
			if line != 0 { // the collector, for one, is in no source
				if paths[file] == "" {
					paths[file] = m.sourcePath(file, at.def)
				}
				file = paths[file]
			}
			id := uint64(len(functions) + 1)
			functions[at.def] = &profile.Function{ID: id, Name: at.def.name, Filename: file, StartLine: int64(line)}
			p.Function = append(p.Function, functions[at.def])
		}
		if locations[at] == nil {
			_, line, _ := m.source.Position(at.pos)
			lines := []profile.Line{{Function: functions[at.def], Line: int64(line)}}
			locations[at] = &profile.Location{ID: uint64(len(locations) + 1), Mapping: p.Mapping[0], Line: lines}
			p.Location = append(p.Location, locations[at])
		}
		return locations[at]
	}
	add := func(chain []place, values ...int64) *profile.Sample {
		const deepest = 64
		s := &profile.Sample{Value: values}
		for _, at := range chain[:min(len(chain), deepest)] {
			s.Location = append(s.Location, locate(at))
		}
		p.Sample = append(p.Sample, s)
		return s
	}
	stackOf := func(s spot) []place {
		if chain := m.chain(s.at, s.site); len(chain) > 0 {
			return chain
		}
		return []place{{def: m.charged(s.at)}}
	}
	for spot, s := range m.meter.samples {
		add(stackOf(spot), int64(s.time), s.allocated, 0)
	}
	add([]place{{def: theCollector}}, int64(m.meter.collecting), 0, 0)
	for h, bytes := range m.meter.live {
		add(stackOf(h.spot), 0, 0, bytes).Label = map[string][]string{"holder": {cmp.Or(h.holder, theRuntime).name}}
	}
	return p.Write(w)
}

// sourcePath returns a path at which pprof can read, from any directory, the source that d is in.
// A source that has no file, such as the prelude, is copied to the cache. If that fails, the
// profile has its name, and lacks only its text.
func (m *Machine) sourcePath(name string, d *definition) string {
	path, err := filepath.Abs(name)
	if err != nil {
		return name
	}
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		if slices.ContainsFunc(m.source.Files, func(f frontend.File) bool { return os.SameFile(f.Info, info) }) {
			return path
		}
	}
	word := "program"
	if d.prelude {
		word = "prelude"
	}
	path, err = toolchain.StoreSource(word, m.source.TextAround(d.pos))
	if err != nil {
		return name
	}
	return path
}

// charged returns the definition that a summary charges for a stack.
func (m *Machine) charged(at stackID) *definition {
	if at == inputStack {
		return theInput
	}
	return cmp.Or(m.user(at), theRuntime)
}

// Summary returns tables of the user's five most costly definitions, by time and by live
// memory. The prelude's work is charged to its caller.
func (m *Machine) Summary() string {
	times, live := map[*definition]int64{}, map[*definition]int64{}
	holders := map[*definition]map[*definition]int64{}
	var running, allocated, peak int64
	for spot, s := range m.meter.samples {
		times[m.charged(spot.at)] += int64(s.time)
		running, allocated = running+int64(s.time), allocated+s.allocated
	}
	for h, bytes := range m.meter.live {
		maker := m.charged(h.at)
		if holders[maker] == nil {
			holders[maker] = map[*definition]int64{}
		}
		holders[maker][cmp.Or(h.holder, theRuntime)] += bytes
		live[maker], peak = live[maker]+bytes, peak+bytes
	}
	var text strings.Builder
	row := func(part, whole int64, amount, what string) {
		fmt.Fprintf(&text, "  %3d%% %10s  %s\n", (100*part+whole/2)/max(whole, 1), amount, what)
	}
	fmt.Fprintf(&text, "time: %s, and %s collecting garbage; %s allocated\n", duration(running), duration(int64(m.meter.collecting)), size(allocated))
	for _, d := range topFive(times) {
		row(times[d], running, duration(times[d]), m.where(place{d, d.pos}))
	}
	fmt.Fprintf(&text, "live memory at its peak: %s\n", size(peak))
	for _, d := range topFive(live) {
		holder := topFive(holders[d])[0]
		row(live[d], peak, size(live[d]), m.where(place{d, d.pos})+", held by "+m.where(place{holder, holder.pos}))
	}
	return text.String()
}

// topFive leaves out those whose share would be shown as 0%.
func topFive(costs map[*definition]int64) []*definition {
	all := slices.SortedFunc(maps.Keys(costs), func(a, b *definition) int {
		return cmp.Or(cmp.Compare(costs[b], costs[a]), cmp.Compare(a.pos, b.pos))
	})
	var total int64
	for _, cost := range costs {
		total += cost
	}
	n := min(len(all), 5)
	for n > 1 && 200*costs[all[n-1]] < total {
		n--
	}
	return all[:n]
}

func duration(nanoseconds int64) string {
	return fmt.Sprintf("%.3f s", time.Duration(nanoseconds).Seconds())
}

func size(bytes int64) string {
	amount, units := float64(bytes)/1024, []string{"KiB", "MiB", "GiB"}
	for ; amount >= 1024 && len(units) > 1; units = units[1:] {
		amount /= 1024
	}
	return fmt.Sprintf("%.1f %s", amount, units[0])
}
