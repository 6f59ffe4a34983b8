package viewer

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/tools/view/picture"
	"github.com/dgoim/dgoimc/internal/tools/view/watch"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// maxWeight bounds the numbers in all scenes together, which a browser must hold.
const maxWeight = 10_000_000

// What a recording takes, in bytes, up to the moment when it is compressed. They are
// rounded up from measured peaks.
const (
	perNumber = 40
	perFrame  = 1600
)

type recorder struct {
	recording
	set
	run    *watch.Run
	source sourcePanel

	last    *watch.Frame
	stacks  [][]int // the entries of the last frame
	stats   []*exact.Stats
	output  strings.Builder
	read    int // bytes of the run's output
	printed int // and their length on the page
	weight  int
}

// record steps a run to its end. It returns the limit or the error that ended it, if one did.
func record(run *watch.Run, source *frontend.Source, o watch.Options) (*recording, error) {
	r, s := &recorder{run: run}, o.Strategy
	r.set = set{looks: &r.Looks, glyphs: map[picture.Glyph]int{}}
	r.source = sourcePanel{source: source, lines: &r.Lines}
	switch s {
	case strategy.Name:
		r.Stacks = []stackPanel{{"Stack", true}, {"Box stack", true}}
	case strategy.Hybrid, strategy.Mixed:
		r.Stacks = []stackPanel{{"History", true}, {"Stack", true}, {"Box stack", false}}
	default:
		r.Stacks = []stackPanel{{"History", true}, {"Multiplicative stack", false}}
	}
	r.stacks = make([][]int, len(r.Stacks))

	var err error
	for err == nil {
		if err = r.frame(s); err == nil {
			err = run.Step()
		}
	}
	if len(r.Frames) == 0 {
		return nil, err
	}
	if errors.Is(err, io.EOF) {
		err = nil
	} else {
		r.Frames[len(r.Frames)-1].Next = r.Nexts.index(ending(err, o.Words))
	}
	r.tally(s)
	for _, d := range run.Definitions {
		r.Definitions = append(r.Definitions, definition{d.Name, d.Text, d.Markup, corners(d.Bounds)})
	}
	r.LeftOut = syntax.Listed(run.LeftOut, 10)
	r.PassesAlone = s == strategy.Name || run.Stats().Count(exact.Switch) > 0 || run.Stats().Declined > 0
	r.Output, r.Places = r.output.String(), r.source.places
	return &r.recording, err
}

func ending(err error, w fault.Words) watch.Next {
	text := fault.Of(err).Text(w)
	if errors.As(err, new(*gear.LimitError)) {
		return watch.Next{Name: "Limit", Kind: watch.End, Explanation: "The recording ends here: " + text + "."}
	}
	return watch.Next{Name: "Error", Kind: watch.End, Explanation: text}
}

func (r *recorder) frame(s strategy.Strategy) error {
	if perNumber*int64(r.weight)+perFrame*int64(len(r.Frames)) > r.run.Spare() {
		return gear.ErrMemory
	}
	f, err := r.run.Frame()
	if err != nil {
		return err
	}
	if r.last == nil || f.Scene != r.last.Scene {
		if r.weight > maxWeight {
			return &gear.LimitError{Reason: fmt.Sprintf("the graph's changes have filled the page's limit of %d million numbers", maxWeight/1_000_000)}
		}
		r.scene(f)
	}
	stats := r.run.Stats()
	if last := len(r.Frames) - 1; last >= 0 && stats.Unwritten > r.stats[last].Unwritten {
		next := r.last.Next
		next.Explanation += " This pass stands for a β-step."
		r.Frames[last].Beta, r.Frames[last].Next = true, r.Nexts.index(next)
	}
	span := f.Text.Spans[f.Focus]
	out := frame{
		Step: f.Step, Scene: len(r.Scenes) - 1, Token: r.number(edgeShape, f.Token), Up: f.Up, Held: f.Held, Next: r.Nexts.index(f.Next),
		Focus: [3]int{span.Line, span.From, span.To}, Place: r.source.place(f.Pos), Printed: r.print(), Beta: f.Next.Kind == watch.Beta,
	}
	out.Passable = f.Passable
	nodes := f.Redex
	if f.Next.Kind == watch.Pass {
		nodes = []picture.ID{f.Ahead}
	}
	for _, id := range nodes {
		out.Nodes = append(out.Nodes, r.number(nodeShape, id))
	}

	stacks := [][]int{r.history(f.History), r.symbols(f.Stack), r.symbols(f.BoxStack)}
	if s == strategy.Name {
		stacks = stacks[1:]
	}
	for i, old := range r.stacks {
		now, kept := stacks[i], 0
		for kept < min(len(old), len(now)) && old[kept] == now[kept] {
			kept++
		}
		out.Stacks, r.stacks[i] = append(out.Stacks, append([]int{kept}, now[kept:]...)), now
	}
	r.Frames, r.stats, r.last = append(r.Frames, out), append(r.stats, stats), f
	return nil
}

func (r *recorder) scene(f *watch.Frame) {
	c := r.change(f.Scene)
	for _, line := range f.Text.Lines {
		known := len(r.Lines.values)
		if c.Lines = append(c.Lines, r.Lines.index(line)); len(r.Lines.values) > known {
			r.weight += len(line) / 4
		}
	}
	if r.last != nil && r.last.Next.Name == exact.R6.String() {
		// The ! on top of the history was the original's, and is now the copy's.
		at := func(f *watch.Frame) coordinates {
			return r.items[r.number(nodeShape, f.History[len(f.History)-1].Node)].at
		}
		original, copied := at(r.last), at(f)
		c.Origin = []int{original[0] - copied[0], original[1] - copied[1]}
	}
	r.Scenes, r.weight = append(r.Scenes, c), r.weight+c.weight()
}

func (r *recorder) history(history []watch.Entry) []int {
	entries := make([]int, len(history))
	for i, e := range history {
		if r.last != nil && i < len(r.last.History) && r.last.History[i] == e {
			entries[i] = r.stacks[0][i]
		} else {
			entries[i] = r.Entries.index(entry{e.String(), r.number(nodeShape, e.Node), r.number(edgeShape, e.Edge)})
		}
	}
	return entries
}

func (r *recorder) symbols(stack []string) []int {
	entries := make([]int, len(stack))
	for i, text := range stack {
		entries[i] = r.Entries.index(entry{Text: text})
	}
	return entries
}

// print takes what the run has printed since the last frame, and returns the length of all.
func (r *recorder) print() int {
	text := strings.ToValidUTF8(string(r.run.Output()[r.read:]), "\uFFFD")
	r.output.WriteString(text)
	r.read, r.printed = len(r.run.Output()), r.printed+utf16Length(text)
	return r.printed
}

func utf16Length(text string) int { return len(utf16.Encode([]rune(text))) }

// tally gives each frame the counts that --stats prints of the whole run. Only b differs:
// as in compare, it includes the β-steps that passes alone stand for.
func (r *recorder) tally(s strategy.Strategy) {
	type count struct {
		name string
		of   func(*exact.Stats) uint64
	}
	betas := func(s *exact.Stats) uint64 { return s.B() + s.Unwritten }
	counts := []count{{"b", betas}, {"s", (*exact.Stats).S}, {"o", (*exact.Stats).O}, {"passes", (*exact.Stats).Passes}}
	final := r.stats[len(r.stats)-1]
	for t := exact.R1; t <= exact.Switch; t++ {
		if t <= exact.R7 || final.Count(t) > 0 {
			counts = append(counts, count{t.String(), func(s *exact.Stats) uint64 { return s.Count(t) }})
		}
	}
	if s == strategy.Mixed {
		counts = append(counts, count{"declined", func(s *exact.Stats) uint64 { return s.Declined }})
	}
	counts = append(counts,
		count{"peak nodes", func(s *exact.Stats) uint64 { return uint64(s.PeakNodes) }},
		count{"peak history", func(s *exact.Stats) uint64 { return uint64(s.PeakHistory) }})
	if final.PeakToken > 0 {
		counts = append(counts, count{"peak token", func(s *exact.Stats) uint64 { return uint64(s.PeakToken) }})
	}
	for _, c := range counts {
		r.Counts = append(r.Counts, c.name)
		for i, s := range r.stats {
			r.Frames[i].Counts = append(r.Frames[i].Counts, c.of(s))
		}
	}
}
