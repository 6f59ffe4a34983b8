// Package lockstep tests the paper's theorems on one term, by running the storeless
// abstract machine (SAM) and the rewrites-first DGoIM side by side.
//
// After every step of the SAM, the DGoIM makes the transitions that stand for it. The
// package then checks that the whole graph is well-boxed and is the translation of the
// SAM's configuration, so a run takes time proportional to its steps times its size.
package lockstep

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/internal/rewrite/sam"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/internal/wellboxed"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// simulation lists the transitions that stand for each step of the SAM.
var simulation = map[sam.Rule][]exact.Transition{
	sam.O1:    {exact.Ax, exact.Tensor, exact.Dereliction, exact.Cut},
	sam.O2:    {exact.Ax, exact.Contraction, exact.Cut},
	sam.O3:    {exact.Bang},
	sam.B:     {exact.R4, exact.Par, exact.R3, exact.R1},
	sam.SPos:  {exact.R6, exact.R5},
	sam.SOne:  {exact.R7, exact.R5},
	sam.Stuck: {exact.Stuck},
}

// Options say how far a check goes, and where its trace goes.
type Options struct {
	MaxSteps   uint64    // transitions of the DGoIM; 0 for no limit
	NormalForm bool      // go on under the λs
	Trace      io.Writer // gets a line for each SAM step, unless nil
}

type checker struct {
	Options
	budget  *budget.Budget
	sam     *sam.Machine
	dgoim   *exact.Machine
	step    func(*exact.Machine) (exact.Transition, error) // so that a test can break a rule
	binders map[*sam.Variable]graph.Addr                   // the C of each variable
	report  Report
	dead    int64  // nodes that the DGoIM counts, though an earlier question removed them
	steps   uint64 // transitions of the earlier questions
}

// Check runs a term to weak head normal form. A run that reaches a limit returns the report
// so far, along with its error.
func Check(b *budget.Budget, s *frontend.Source, o Options) (*Report, error) {
	c, err := newChecker(b, s, o)
	if err != nil {
		return nil, err
	}
	return c.run()
}

func newChecker(b *budget.Budget, s *frontend.Source, o Options) (*checker, error) {
	if err := named.Fit(b, "check", len(s.Term.Nodes), 0); err != nil {
		return nil, fmt.Errorf("%s: the term has %d nodes: %w", s.Name, len(s.Term.Nodes), err)
	}
	for _, n := range s.Term.Nodes {
		if n.Kind == term.Free {
			return nil, s.ErrorAt(n.Pos, "the paper's theorems are about closed terms, and %s is free", s.Term.Free[n.A])
		}
	}
	pure, obstacle := s.Term.Pure()
	if pure == nil {
		return nil, s.ErrorAt(obstacle, "the paper's theorems are about pure terms, with no integers, operators or effects")
	}
	c := &checker{Options: o, budget: b, sam: sam.New(pure), step: (*exact.Machine).Step, binders: map[*sam.Variable]graph.Addr{}}
	return c, c.start(frontend.Translate(pure))
}

// start puts a new DGoIM on a graph. A C is known by its address, so no garbage is collected.
func (c *checker) start(g *graph.Graph) (err error) {
	c.dgoim, err = exact.New(g, exact.Config{Collector: exact.Never, MaxMemory: c.budget.Heap()})
	return err
}

// fit returns an error if the time is up, or the two machines have taken the memory. The SAM's
// terms are not counted: the graph is their translation, with two or three nodes for each of theirs.
func (c *checker) fit() error {
	graphNodes := int64(len(c.dgoim.Graph.Words) / graph.NodeWords)
	return cmp.Or(named.Fit(c.budget, "check", 0, graphNodes*named.NodeBytes/3), c.budget.Poll())
}

// A fault is a statement of the paper that does not hold of a run.
type fault struct{ error }

func faultf(format string, args ...any) error { return fault{fmt.Errorf(format, args...)} }

func (c *checker) run() (*Report, error) {
	err := c.lockstep()
	c.report.Size, c.report.Counts, c.report.Ended = uint64(c.sam.Size()), c.dgoim.Stats(), err == nil
	if err == nil && c.NormalForm {
		err = c.readBack()
	}
	if f, ok := err.(fault); ok {
		return nil, fmt.Errorf("the check failed at SAM step %d, which is a fault in dgoimc: %w", c.report.Steps+c.report.Further.Steps, f.error)
	}
	for _, b := range c.report.Bounds() {
		if !b.Holds() && !b.False {
			return nil, fmt.Errorf("the bound %s fails, with %d on the left and %d on the right", b.Text, b.Left, b.Right)
		}
	}
	return &c.report, err
}

func (c *checker) lockstep() error {
	for rule := sam.None; ; {
		if err := c.trace(rule); err != nil {
			return err
		}
		if err := c.related(); err != nil {
			return err
		}
		if err := c.fit(); err != nil {
			return err
		}
		if rule = c.sam.Step(); rule == sam.None {
			break
		}
		if err := c.simulate(rule); err != nil {
			return err
		}
	}
	if next := c.dgoim.Next(); next != exact.Stop {
		return faultf("the SAM has stopped, but the DGoIM would go on with %v", next)
	}
	return nil
}

// simulate makes the transitions that stand for a step of the SAM.
func (c *checker) simulate(rule sam.Rule) error {
	limits, want := exact.Config{MaxSteps: c.MaxSteps}, simulation[rule]
	if err := limits.CheckSteps(c.steps + c.dgoim.Stats().Steps() + uint64(len(want)) - 1); err != nil {
		return err
	}
	if c.report.Ended {
		c.report.Further.Steps++
	} else {
		c.report.Steps++
	}
	for i := range want {
		got, err := c.step(c.dgoim)
		if err != nil {
			return err
		}
		if got != want[i] {
			return faultf("%s should be %s, but the DGoIM made %s", rule, spell(want), spell(append(want[:i:i], got)))
		}
	}
	if g, stuck := &c.dgoim.Graph, graph.Node(c.dgoim.Token); rule == sam.Stuck {
		c.binders[c.sam.Focus.Fun.Var], c.binders[c.sam.Focus.Arg.Var] = g.Above(stuck+graph.Left).Binder, g.Above(stuck+graph.Right).Binder
	}
	return nil
}

// related checks that the DGoIM's state is the one that stands for the SAM's.
func (c *checker) related() error {
	g := &c.dgoim.Graph
	// Nothing leads to a substitution that no variable uses, yet it is in the graph.
	nodes, err := wellboxed.CheckReachable(g, c.substitutions(c.sam.Context, []graph.Addr{graph.Result}))
	if err != nil {
		return faultf("the graph is not well-boxed: %w", err)
	}
	if err := c.translation(nodes - 1); err != nil {
		return faultf("the graph is not the translation of the configuration: %w", err)
	}
	if err := rooted(&c.dgoim.State); err != nil {
		return faultf("the history is not the path from the root: %w", err)
	}
	return nil
}

func (c *checker) substitutions(e sam.Context, found []graph.Addr) []graph.Addr {
	for _, l := range e {
		if l.Kind != sam.Argument {
			found = c.substitutions(l.Inner, append(found, c.binders[l.Var]))
		}
	}
	return found
}

func (c *checker) trace(rule sam.Rule) error {
	if c.Trace == nil {
		return nil
	}
	_, err := fmt.Fprintf(c.Trace, "%-4s  %-10s  %v\n", rule, spell(simulation[rule]), c.sam)
	return err
}

func spell(transitions []exact.Transition) string {
	return strings.Trim(fmt.Sprint(transitions), "[]")
}
