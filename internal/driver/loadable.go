package driver

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/codegen"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/gohost/govalue"
	"github.com/dgoim/dgoimc/internal/optimise"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file compiles what a generated package's Load returns. It is what the Load of this package
// would make of the source, but for one thing: all the definitions are compiled together, as one
// term that chooses among them, so that the code is no larger than the file.

// makeLoadable compiles the source for Load, and reports whether the package can have a Run too.
// A library cannot, nor can a program that needs the functions of a Config.
func (c *compilation) makeLoadable(ctx context.Context) (runs bool, _ error) {
	err := c.stage(ctx, func() error {
		set := runSetting(c.budget, c.opts.Defaults)
		set.Want = syntax.LastTerm
		f, parsed, err := c.source.openFile(set)
		if err != nil {
			return err
		}
		c.loadable = &codegen.Loadable{File: &f.File}
		runs = parsed != nil && !slices.ContainsFunc(parsed.Functions, isHosted)
		switch {
		case parsed != nil && slices.ContainsFunc(parsed.Functions, isLinked):
			runs = true // and linking reports any function that is hosted
			f.File = unloadable(parsed.Name + ` calls Go with "@", so its package has only Run; Load takes the functions that --host declares`)
			return nil
		case runs && c.opts.NoFuse:
			f.File = unloadable(parsed.Name + " was compiled with --no-fuse, so its package has only Run")
			return nil
		case c.opts.NoFuse:
			return errors.New("--no-fuse leaves a package with only Run, which " + c.source.Name() + " cannot have")
		case parsed != nil:
			if err := c.compileMain(f, parsed); err != nil {
				return err
			}
		}
		return c.compileDefinitions(f)
	})
	return runs, err
}

func isHosted(f frontend.Function) bool { return f.Package == "" }
func isLinked(f frontend.Function) bool { return f.Package != "" }

func unloadable(reason string) govalue.File {
	return govalue.File{Main: govalue.Entry{Err: errors.New(reason)}}
}

func (c *compilation) compileMain(f *file, parsed *frontend.Source) error {
	f.Main = govalue.Entry{Name: parsed.Name, Uses: reachable(parsed), Code: linkBuiltins(parsed)}
	u, code := parsed.Reading.Unit, f.Main.Code
	if len(code.Shortcuts)+len(code.Functions) == 0 && (u == nil || len(u.Terms) <= 1) && fusedStrategy(c.opts.Defaults) == "" {
		c.loadable.Terms = append(c.loadable.Terms, codegen.Term{Code: code}) // Run's blocks are the same
		return nil
	}
	return c.compileTerm("term", parsed, code)
}

func (c *compilation) compileTerm(name string, parsed *frontend.Source, code *govalue.Code) error {
	if err := c.source.float(parsed, c.budget); err != nil {
		return err
	}
	in := &codegen.Input{
		Graph: frontend.Translate(parsed.Term), Position: parsed.Position, DefinitionAt: definitionAt(parsed), LineAt: lineAt(parsed),
	}
	var err error
	in.Blocks, err = optimise.Compile(c.budget, in.Graph, optimise.Options{Optimise: !c.opts.NoOptimise, Meter: c.meter, AnyMemory: true})
	if err != nil {
		return err
	}
	forManyCalls(in.Blocks)
	c.loadable.Terms = append(c.loadable.Terms, codegen.Term{Name: name, Code: code, Input: in})
	return nil
}

// maxAlone bounds the nodes that are parsed for the definitions one by one. Each brings all that
// it uses, so for a long chain that would take quadratic time.
const maxAlone = 1 << 21

func (c *compilation) compileDefinitions(f *file) error {
	// Each is first parsed alone, as Definition does, for its faults and for the places of its errors.
	// Past maxAlone, the rest are parsed together. They then share their Uses and those places.
	var sound []*govalue.Entry
	var own []map[int]ground.Origin
	var rest *frontend.Source
	var restUses []string
	nodes, triedRest := 0, false
	for i := range f.Definitions {
		e := &f.Definitions[i]
		if nodes > maxAlone && !triedRest {
			triedRest = true
			if rest = f.together(c.budget, f.Definitions[i:]); rest != nil {
				restUses = reachable(rest)
			}
		}
		if rest != nil {
			arguments := rest.Term.Origins[0]
			e.Name, e.Uses = e.Defined+" in "+f.scope.With.Name, restUses
			arguments.Place = e.Name
			sound, own = append(sound, e), append(own, map[int]ground.Origin{ofArguments: arguments})
			continue
		}
		parsed, err := f.definition(c.budget, e.Defined)
		if IsLimit(err) {
			return err
		} else if e.Err = err; err != nil {
			continue
		}
		nodes += len(parsed.Term.Nodes)
		e.Name, e.Uses = parsed.Name, reachable(parsed)
		origins := map[int]ground.Origin{ofArguments: parsed.Term.Origins[0]}
		for index, offset := range preludeOrigins(parsed) {
			origins[offset] = parsed.Term.Origins[index]
		}
		sound, own = append(sound, e), append(own, origins)
	}
	if len(sound) == 0 {
		return nil
	}
	parsed, err := f.term(c.budget, f.chooser(sound))
	if err != nil {
		return err
	}
	offsets, code := preludeOrigins(parsed), linkBuiltins(parsed)
	offsets[0] = ofArguments
	inPrelude := slices.Sorted(maps.Keys(offsets))
	for i, e := range sound {
		var origins []ground.Origin
		for _, index := range inPrelude {
			shared := parsed.Term.Origins[index]
			if o, used := own[i][offsets[index]]; used {
				shared.Place, shared.Within, shared.At, shared.Hints = o.Place, o.Within, o.At, o.Hints
				origins, e.Replaced = append(origins, shared), append(e.Replaced, index)
			}
		}
		e.Code, e.Origins = code, ground.Encode(origins)
	}
	return c.compileTerm("definitions", parsed, code)
}

// together parses a term that names some definitions. It returns nil if one of them has a fault.
func (f *file) together(b *budget.Budget, entries []govalue.Entry) *frontend.Source {
	names := make([]string, len(entries))
	for i, e := range entries {
		names[i] = e.Defined
	}
	parsed, err := f.term(b, strings.Join(names, " "))
	if err != nil {
		return nil
	}
	return parsed
}

// ofArguments takes the place of an offset in the prelude, for origin 0.
const ofArguments = -1

// preludeOrigins returns the offset in the prelude of each origin that is written there, by its index.
func preludeOrigins(parsed *frontend.Source) map[int]int {
	offsets := map[int]int{}
	for _, n := range parsed.Term.Nodes {
		if n.Kind == term.Prim && parsed.Term.Origins[n.A].Prelude {
			_, offsets[int(n.A)] = parsed.Reading.Locate(n.Pos)
		}
	}
	return offsets
}

// chooser returns the text of a term that takes some booleans, and gives the definition that they
// lead to, such as \x y. x (y a b) (y c d). It sets the Choices of each.
func (f *file) chooser(entries []*govalue.Entry) string {
	var text strings.Builder
	choices := make([]string, bits.Len(uint(len(entries)-1)))
	for i := range choices {
		choices[i] = fmt.Sprint("choice", i)
		for f.scope.With.Defines(choices[i]) {
			choices[i] += "'"
		}
		text.WriteString(`\` + choices[i] + ". ")
	}
	var tree func(entries []*govalue.Entry, path []bool)
	tree = func(entries []*govalue.Entry, path []bool) {
		if len(entries) == 1 {
			entries[0].Choices = append(slices.Clone(path), make([]bool, len(choices)-len(path))...)
			text.WriteString(" " + entries[0].Defined + " ")
			return
		}
		text.WriteString("(" + choices[len(path)])
		tree(entries[:len(entries)/2], append(path, true))
		tree(entries[len(entries)/2:], append(path, false))
		text.WriteString(")")
	}
	tree(entries, nil)
	return text.String()
}
