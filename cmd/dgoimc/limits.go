package main

import (
	goflag "flag"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// addLimitFlags adds the flags from which opts.Budget is made.
func addLimitFlags(cmd *cobra.Command, opts *launch.Options) {
	addSomeRunFlags(cmd, opts, "max-memory", "max-output", "timeout")
}

// enforceTimeout ends the process soon after b's time is up, unless stop is called first.
// It is for what cannot poll the budget, such as a read that waits for input or the layout
// of one large picture. Call stop before writing a file, which must not be cut short.
func enforceTimeout(b *budget.Budget) (stop func()) {
	const grace = 200 * time.Millisecond // in which a stage that does poll can finish its output
	if b.Time <= 0 {
		return func() {}
	}
	late := b.Aside() // the timer has a goroutine of its own
	timer := time.AfterFunc(b.Time+grace, func() { abandon(late.Poll()) })
	return func() {
		if !timer.Stop() {
			select {} // the process is ending
		}
	}
}

// paceCollector makes Go collect its garbage before that takes the process far past --max-memory.
func paceCollector(cmd *cobra.Command) {
	const idle = 8 << 20 // bytes that Go takes in a process that has only started
	flag := cmd.Flags().Lookup("max-memory")
	if flag == nil || !cmd.HasParent() || cmd.Name() == "run" { // there the limit is the executable's
		return
	}
	limit := flag.Value.(goflag.Getter).Get().(int64)
	if cmd.Flags().Changed("lines") || cmd.Name() == "test" { // it holds for each term
		limit *= int64(runtime.GOMAXPROCS(0))
	}
	if limit > 0 {
		debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), limit+idle))
	}
}

// abandon ends work that cannot be cancelled, and has nothing to clean up.
func abandon(err error) {
	fmt.Fprintln(os.Stderr, "dgoimc:", err)
	os.Exit(launch.Status(err))
}
