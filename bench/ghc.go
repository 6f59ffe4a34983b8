package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/bench/haskell"
	"github.com/dgoim/dgoimc/bench/measure"
)

// The last three limit GHC's own heap, not the executable's.
var ghcFlags = []string{"-O2", "-v0", "-w", "+RTS", "-M5g", "-RTS"}

const ghcTimeout = 3 * time.Minute

// ghc compiles the term printed as Haskell. It keeps each build under work,
// failed ones too, since those take longest.
type ghc struct {
	work    string
	areas   []string // for -A. Each program gets the one that is fastest for it
	version string   // empty if GHC is missing
}

func findGHC(ctx context.Context, work string) ghc {
	areas := []string{"1m", "16m", "64m"}
	version, err := exec.CommandContext(ctx, "ghc", "--numeric-version").Output()
	if err != nil {
		return ghc{areas: areas}
	}
	return ghc{work, areas, strings.TrimSpace(string(version))}
}

func (g ghc) name() string {
	return strings.TrimSpace("GHC "+g.version) + " -A" + strings.Join(g.areas, "/")
}

func (g ghc) prepare(ctx context.Context, c *benchCase, dir string) (prepared, error) {
	if g.version == "" {
		return unable("missing"), nil
	}
	parsed, err := c.parse()
	if err != nil {
		return prepared{}, err
	}
	source := c.haskell
	if source == nil {
		if source, err = haskell.Program(parsed.Term, c.io); err != nil {
			return unable("cannot run: " + err.Error()), nil
		}
	}
	flags := append([]string{"-rtsopts"}, ghcFlags...)
	key := sha256.Sum256(fmt.Append(slices.Clip(source), g.version, flags))
	kept := filepath.Join(g.work, "ghc", fmt.Sprintf("%x", key[:8]))
	executable, record := filepath.Join(kept, "main.exe"), filepath.Join(kept, "build.json")
	p := prepared{args: []string{executable}, prefix: parsed.Input}
	for _, area := range g.areas {
		p.tunings = append(p.tunings, []string{"+RTS", "-A" + area})
	}
	if c.take > 0 {
		p.args = append(p.args, fmt.Sprint(c.take))
	}
	if text, err := os.ReadFile(record); err == nil && json.Unmarshal(text, &p.build) == nil {
		return p, nil
	}

	main := filepath.Join(kept, "Main.hs")
	if err := errors.Join(os.MkdirAll(kept, 0o777), os.WriteFile(main, source, 0o666)); err != nil {
		return prepared{}, err
	}
	p.build, err = measure.Run(ctx, measure.Job{
		Args:    slices.Concat([]string{"ghc", main, "-outputdir", dir, "-tmpdir", dir, "-o", executable}, flags),
		Timeout: ghcTimeout,
	})
	if err != nil {
		return prepared{}, err
	}
	if strings.Contains(strings.ToLower(p.build.Stderr), "heap exhausted") {
		p.build.Failure = "out of memory"
	}
	text, err := json.Marshal(p.build)
	return p, errors.Join(err, os.WriteFile(record, text, 0o666))
}
