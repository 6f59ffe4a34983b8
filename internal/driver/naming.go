package driver

import (
	"runtime"
	"slices"
	"strings"
	"sync"
	"weak"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// This file finds the normal forms of definitions, so that a result can be called by their names.

const (
	mostNames   = 500
	namedSource = 1 << 20 // bytes

	// A definition names a result only if its normal form takes no more than these.
	namedSteps  = 20_000
	namedBytes  = 16 << 10
	namedMemory = 16 << 20

	// Each definition is parsed with all that it needs, which is quadratic in a long chain. So
	// once this many nodes were parsed in vain, a definition that mentions a failed one is not tried.
	mostWasted = 200_000
)

// names returns launch.Program.Names. Some are missing if the budget ends.
func (s Source) names(b *budget.Budget) string {
	if len(s.file.Data) > namedSource {
		return ""
	}
	parsed, err := s.parse(true, syntax.Setting{Budget: b, Want: syntax.Names})
	if err != nil || parsed.Format != frontend.Lam {
		return ""
	}
	u := parsed.Reading.Unit
	// A result that is called by the very name that was asked for tells nothing.
	asked := map[string]bool{"main": true}
	for _, t := range u.Terms {
		asked[t.Source()] = true
	}
	visible := slices.DeleteFunc(u.Latest(mostNames), func(d *syntax.Definition) bool {
		return asked[d.Name] || s.Fragment.Answer(d) != d
	})
	n := newNamer(b, Source{NoPrelude: s.NoPrelude || u.NoPrelude, With: u}, visible)
	var table strings.Builder
	for _, d := range visible {
		if fingerprint := n.fingerprint(d); fingerprint != "" {
			table.WriteString(d.Name + " " + fingerprint + "\n")
		}
	}
	if u.Church {
		table.WriteString("0 " + newNamer(b, Source{}, nil).try(`\f.\x.x`).fingerprint + "\n")
	}
	return table.String()
}

// NamesOf returns the definitions that have a given normal form: those of s.With in
// alphabetical order, and then the prelude's. It knows only those with no effect that reach
// a normal form quickly. If the budget ends, some may be missing.
func (s Source) NamesOf(b *budget.Budget, form *readback.Form) (names []string) {
	visible, want := s.With.Visible(), form.Fingerprint()
	n := newNamer(b, Source{NoPrelude: s.NoPrelude, With: s.With}, visible)
	for _, d := range visible {
		if n.fingerprint(d) == want {
			names = append(names, d.Name)
		}
	}
	slices.Sort(names)
	for _, d := range frontend.Prelude() {
		if !s.NoPrelude && !s.With.Defines(d.Name) && n.cached(d.Name, nil).fingerprint == want {
			names = append(names, d.Name)
		}
	}
	return names
}

// A namer finds the fingerprints of the definitions in one scope.
type namer struct {
	budget  *budget.Budget
	scope   Source
	pending map[*syntax.Definition]bool
	found   map[*syntax.Definition]string // "" if it has none
	wasted  int
}

func newNamer(b *budget.Budget, scope Source, all []*syntax.Definition) *namer {
	n := &namer{budget: b, scope: scope, pending: map[*syntax.Definition]bool{}, found: map[*syntax.Definition]string{}}
	for _, d := range all {
		n.pending[d] = true
	}
	return n
}

// fingerprint returns that of a definition's normal form, or "" if none is found.
func (n *namer) fingerprint(d *syntax.Definition) string {
	// The definitions that d mentions go first, depth first.
	for todo := []*syntax.Definition{d}; len(todo) > 0 && n.budget.Poll() == nil; {
		top, hopeless := todo[len(todo)-1], false
		if _, done := n.found[top]; done {
			todo = todo[:len(todo)-1]
			continue
		}
		delete(n.pending, top)
		waiting := len(todo)
		for s := top.Unit.Scan(top.Body, top.End); n.wasted > mostWasted && s.Peek().Kind != syntax.EOF; {
			used := top.Unit.Find(string(s.Text(s.Next())), top.Start)
			if fingerprint, done := n.found[used]; done && fingerprint == "" {
				hopeless = true
			} else if n.pending[used] {
				todo = append(todo, used)
			}
		}
		if hopeless {
			n.found[top] = ""
		} else if len(todo) == waiting {
			a := n.cached(top.Name, top)
			n.found[top], n.wasted = a.fingerprint, n.wasted+a.wasted
		}
	}
	return n.found[d]
}

// An attempt is the outcome of looking for a normal form.
type attempt struct {
	fingerprint string
	wasted      int // nodes that were parsed, if it has none
}

// attempts holds one for each subject, since the REPL and --lines name many results by the
// same definitions. An entry is removed when its definition is collected.
var attempts sync.Map

// A subject is all that the outcome of an attempt depends on.
type subject struct {
	name           string
	definition     weak.Pointer[syntax.Definition] // nil for one of the prelude's
	noPrelude, big bool
	memory         int64
}

func (n *namer) memory() int64 { return min(n.budget.Heap(), namedMemory) }

func (n *namer) cached(name string, d *syntax.Definition) attempt {
	key := subject{name, weak.Make(d), n.scope.NoPrelude, n.scope.With != nil && n.scope.With.Big, n.memory()}
	if a, ok := attempts.Load(key); ok {
		return a.(attempt)
	}
	a := n.try(name)
	if n.budget.Poll() == nil {
		if attempts.Store(key, a); d != nil {
			runtime.AddCleanup(d, func(key subject) { attempts.Delete(key) }, key)
		}
	}
	return a
}

// try evaluates a text in the exact gear, within the limits of naming and the time of the run.
func (n *namer) try(text string) (a attempt) {
	b := n.budget.Part(budget.Limits{Memory: n.memory(), Output: namedBytes})
	parsed, err := Text("", text).Like(n.scope).parse(true, syntax.Setting{Budget: b})
	if err != nil {
		return attempt{wasted: mostWasted / 4} // it may have been parsed up to the limit on memory
	}
	p := launch.Program{Graph: func() (*graph.Graph, error) { return frontend.Translate(parsed.Term), nil }}
	var form *readback.Form
	p.Watch.Form = func(f *readback.Form) { form = f }
	if ground.HasEffects(parsed.Term.Origins) || launch.Within(b, p, launch.Options{MaxSteps: namedSteps}, launch.Streams{}) != nil || form == nil {
		return attempt{wasted: len(parsed.Term.Nodes)}
	}
	return attempt{fingerprint: form.Fingerprint()}
}
