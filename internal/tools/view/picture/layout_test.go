package picture_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/internal/tools/view/picture"
	"github.com/dgoim/dgoimc/internal/tools/view/watch"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// extras have what the reference's random terms lack.
var extras = []string{
	`let two = \f x.f (f x); plus = \m n f x.m f (n f x) in plus two two (\i.i + 1) 0`,
	`let fib = \n.(n < 2) n (fib (n - 1) + fib (n - 2)) in fib 3`,
	`(\aVeryLongNameThatIsCutShort b.b aVeryLongNameThatIsCutShort aVeryLongNameThatIsCutShort) (\変数.変数) (\x y.x y)`,
	`(\f.f (f a) (f b)) (\x.c x x)`,
	`(\x.x + k * 9223372036854775807) (0 - 5)`,
	`set 1 (get (\a.set (a + 1) (get (\b.print (\x.x b) (choose b (a + b))))))`,
	`(\p.p (\x.x a b) (p 2 3)) print`,
}

// shortTerms returns some of the reference's terms that take a few β-steps.
func shortTerms(n int) (terms []string) {
	for _, v := range termtest.Vectors() {
		if len(terms) < n && len(v.Term) < 110 && v.B > 3 {
			terms = append(terms, v.Term)
		}
	}
	return terms
}

// scenes calls f with the first frame of each graph of a run.
func scenes(t *testing.T, text string, s strategy.Strategy, steps uint64, f func(*watch.Frame)) {
	t.Helper()
	run, err := watch.Start(budget.None(), termtest.Parse(t, text), watch.Options{Strategy: s, MaxSteps: steps, Seed: new(int64)})
	var last *watch.Scene
	for ; err == nil; err = run.Step() {
		frame, err := run.Frame()
		if err != nil {
			t.Fatal(err)
		}
		if frame.Scene != last {
			f(frame)
		}
		last = frame.Scene
	}
	if last == nil {
		t.Fatal(err)
	}
}

func TestNothingOverlaps(t *testing.T) {
	for _, text := range append(shortTerms(25), extras...) {
		for _, s := range []strategy.Strategy{strategy.Need, strategy.Value, strategy.ValueRL} {
			scenes(t, text, s, 150, func(f *watch.Frame) {
				if err := check(f.Picture); err != nil {
					t.Fatalf("%s, by %s, step %d: %v", text, s, f.Step, err)
				}
			})
		}
	}
}

func meet(a, b picture.Rect) bool {
	return a.Min.X <= b.Max.X && b.Min.X <= a.Max.X && a.Min.Y <= b.Max.Y && b.Min.Y <= a.Max.Y
}

func within(inner, outer picture.Rect) bool {
	return outer.Min.X <= inner.Min.X && inner.Max.X <= outer.Max.X && outer.Min.Y <= inner.Min.Y && inner.Max.Y <= outer.Max.Y
}

func areas(p *picture.Picture) (all []picture.Rect) {
	for _, n := range p.Nodes {
		all = append(all, n.Rect())
	}
	return all
}

// legs returns the straight stretches of an edge.
func legs(e picture.Edge) (all []picture.Rect) {
	corners := e.Corners()
	for i, b := range corners[1:] {
		a := corners[i]
		all = append(all, picture.Rect{Min: picture.Point{X: min(a.X, b.X), Y: a.Y}, Max: picture.Point{X: max(a.X, b.X), Y: b.Y}})
	}
	return all
}

func check(p *picture.Picture) error {
	for _, check := range []func(*picture.Picture) error{checkNodes, checkEdges, checkBoxes} {
		if err := check(p); err != nil {
			return err
		}
	}
	return nil
}

// checkNodes also counts each node's edges. A C may count premises in garbage that is not drawn.
func checkNodes(p *picture.Picture) error {
	in, out := map[picture.ID]int{}, map[picture.ID]int{}
	for _, e := range p.Edges {
		in[e.To]++
		out[e.From]++
	}
	areas := areas(p)
	degrees := map[graph.Kind][2]int{
		graph.Ax: {0, 2}, graph.Cut: {2, 0}, graph.Tensor: {2, 1}, graph.Par: {2, 1}, graph.Root: {1, 0},
		graph.Bang: {1, 1}, graph.Dereliction: {1, 1}, picture.Door: {1, 1},
	}
	for i, n := range p.Nodes {
		want, fixed := degrees[n.Kind]
		if got := [2]int{in[n.ID], out[n.ID]}; fixed && got != want || !fixed && got[1] != 1 || n.Kind == graph.Contraction && got[0] > int(n.Premises) {
			return fmt.Errorf("%v has %v edges in and out", n.Glyph, got)
		}
		if !within(n.Rect(), p.Bounds) {
			return fmt.Errorf("%v is out of bounds", n.Glyph)
		}
		for j, other := range areas[:i] {
			if meet(areas[i], other) {
				return fmt.Errorf("%v at %v overlaps %v", n.Glyph, n.Point, p.Nodes[j].Glyph)
			}
		}
	}
	return nil
}

func checkEdges(p *picture.Picture) error {
	type stretch struct {
		picture.Rect
		to picture.ID
	}
	var drawn []stretch
	areas := areas(p)
	for _, e := range p.Edges {
		for _, leg := range legs(e) {
			if leg.Size().Y < 0 {
				return fmt.Errorf("the edge %v runs up", e.Route)
			}
			for i, area := range areas {
				if n := &p.Nodes[i]; meet(leg, area) && n.ID != e.From && n.ID != e.To {
					return fmt.Errorf("the edge %v runs through %v at %v", e.Route, n.Glyph, n.Point)
				}
			}
			for _, other := range drawn {
				if meet(leg, other.Rect) && other.to != e.To && (leg.Size().X == 0) == (other.Size().X == 0) {
					return fmt.Errorf("the edge %v runs along another", e.Route)
				}
			}
			drawn = append(drawn, stretch{leg, e.To})
		}
	}
	return nil
}

// checkBoxes wants the doors of a box on its lower side, and its other nodes alone inside it.
func checkBoxes(p *picture.Picture) error {
	for _, n := range p.Nodes {
		around, area := map[int]bool{}, n.Rect()
		for box := n.Box; box >= 0; box = p.Boxes[box].Parent {
			around[box] = true
		}
		for i, box := range p.Boxes {
			ok := within(area, box.Rect)
			if !around[i] {
				ok = !meet(area, box.Rect)
			} else if i == n.Box && (n.Kind == graph.Bang || n.Kind == picture.Door) {
				ok = n.Y == box.Max.Y && box.Min.X < n.X && n.X < box.Max.X
			}
			if !ok {
				return fmt.Errorf("%v at %v is misplaced against the box %v", n.Glyph, n.Point, box.Rect)
			}
		}
	}
	return nil
}

func TestNodesKeepTheirPlaces(t *testing.T) {
	type tally struct{ stayed, all int }
	byRule := map[string]tally{}
	var before map[picture.ID]picture.Point
	for _, text := range extras[:2] {
		run, err := watch.Start(budget.None(), termtest.Parse(t, text), watch.Options{})
		for rule := ""; err == nil; err = run.Step() {
			f, err := run.Frame()
			if err != nil {
				t.Fatal(err)
			}
			now, count := map[picture.ID]picture.Point{}, byRule[rule]
			for _, n := range f.Nodes {
				if old, ok := before[n.ID]; ok {
					if count.all++; old == n.Point {
						count.stayed++
					}
				}
				now[n.ID] = n.Point
			}
			byRule[rule], before, rule = count, now, f.Next.Name
		}
	}
	for rule, percent := range map[string]int{"Ax": 100, "R4": 95, "R5": 95, "R1": 75, "R3": 50, "R6": 50, "R7": 50} {
		c := byRule[rule]
		if c.all == 0 || 100*c.stayed < percent*c.all {
			t.Errorf("%s left %d of %d nodes in place, want %d%%", rule, c.stayed, c.all, percent)
		}
	}
}

func TestDoorsAreDerived(t *testing.T) {
	// x leaves two boxes, twice, and y one.
	scenes(t, `\x.\y.\z.x y x z`, strategy.Need, 0, func(f *watch.Frame) {
		doors := map[int]int{}
		for _, n := range f.Nodes {
			if n.Kind == picture.Door {
				doors[f.Boxes[n.Box].Depth]++
			}
		}
		if doors[0] != 0 || doors[1] != 2 || doors[2] != 3 || f.Size != 3*3+3*4+4+5 {
			t.Errorf("the doors by depth are %v, in a graph of size %d", doors, f.Size)
		}
	})
}

func TestGarbageFadesAndThenGoes(t *testing.T) {
	var faded []int
	var trimmed bool
	scenes(t, `let loop = \x.loop (\y.y) in loop loop`, strategy.Need, 1000, func(f *watch.Frame) {
		garbage := len(slices.DeleteFunc(slices.Clone(f.Nodes), func(n picture.Node) bool { return !n.Garbage }))
		if garbage > picture.GarbageShown || f.Trimmed && garbage > 0 || len(f.Nodes) != f.Size+garbage+1 {
			t.Fatalf("step %d draws %d nodes, of which %d are garbage and %d live", f.Step, len(f.Nodes), garbage, f.Size)
		}
		faded, trimmed = append(faded, garbage), f.Trimmed
	})
	if slices.Max(faded) == 0 || !trimmed {
		t.Errorf("the garbage drawn was %v", slices.Compact(faded))
	}
}
