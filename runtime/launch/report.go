package launch

import (
	"bufio"
	"fmt"
	"math/big"
	"strconv"

	"github.com/dgoim/dgoimc/runtime/exact"
)

// Errors in writing stay in the bufio.Writer, whose next flush reports them.

// tracer returns a function that writes a line for each transition.
func tracer(w *bufio.Writer, json bool) func(exact.Transition) {
	var step uint64
	return func(t exact.Transition) {
		line := w.AvailableBuffer()
		if json {
			step++
			line = strconv.AppendUint(append(line, `{"step":`...), step, 10)
			line = append(append(append(line, `,"transition":"`...), t.String()...), `"}`...)
		} else {
			line = append(line, t.String()...)
		}
		w.Write(append(line, '\n'))
	}
}

func writeStats(w *bufio.Writer, s *exact.Stats, mixed bool, fullSize func() *big.Int) {
	fmt.Fprintf(w, "b: %d\ns: %d\no: %d\npasses: %d\n", s.B(), s.S(), s.O(), s.Passes())
	for rule := exact.R1; rule <= exact.R7; rule++ {
		fmt.Fprintf(w, "%v: %d\n", rule, s.Count(rule))
	}
	// These are not the paper's, and a pure closed term's run by need to --whnf has none.
	for _, extra := range []exact.Transition{exact.Stuck, exact.Input, exact.Turn, exact.Delta, exact.Effect, exact.Arg, exact.Call, exact.Switch} {
		if s.Count(extra) > 0 {
			fmt.Fprintf(w, "%v: %d\n", extra, s.Count(extra))
		}
	}
	if mixed {
		fmt.Fprintf(w, "declined: %d\n", s.Declined)
	}
	fmt.Fprintf(w, "peak nodes: %d\npeak history: %d\n", s.PeakNodes, s.PeakHistory)
	if s.PeakToken > 0 {
		fmt.Fprintf(w, "peak token: %d\n", s.PeakToken)
	}
	if fullSize != nil {
		fmt.Fprintf(w, "full size: %v\n", fullSize())
	}
}

func writeStatsJSON(w *bufio.Writer, s *exact.Stats, mixed bool, fullSize func() *big.Int) {
	fmt.Fprintf(w, `{"b":%d,"s":%d,"o":%d,"passes":%d,"rules":[%d`, s.B(), s.S(), s.O(), s.Passes(), s.Count(exact.R1))
	for rule := exact.R2; rule <= exact.R7; rule++ {
		fmt.Fprintf(w, ",%d", s.Count(rule))
	}
	fmt.Fprintf(w, `],"stuck":%d,"input":%d,`, s.Count(exact.Stuck), s.Count(exact.Input))
	if s.Count(exact.Op) > 0 {
		fmt.Fprintf(w, `"turn":%d,"delta":%d,"effect":%d,`, s.Count(exact.Turn), s.Count(exact.Delta), s.Count(exact.Effect))
	}
	if s.Count(exact.Arg) > 0 {
		fmt.Fprintf(w, `"arg":%d,"call":%d,`, s.Count(exact.Arg), s.Count(exact.Call))
	}
	if s.Count(exact.Switch) > 0 {
		fmt.Fprintf(w, `"switch":%d,`, s.Count(exact.Switch))
	}
	if mixed {
		fmt.Fprintf(w, `"declined":%d,`, s.Declined)
	}
	fmt.Fprintf(w, `"peak_nodes":%d,"peak_history":%d`, s.PeakNodes, s.PeakHistory)
	if s.PeakToken > 0 {
		fmt.Fprintf(w, `,"peak_token":%d`, s.PeakToken)
	}
	if fullSize != nil {
		fmt.Fprintf(w, `,"full_size":%v`, fullSize())
	}
	w.WriteString("}\n")
}
