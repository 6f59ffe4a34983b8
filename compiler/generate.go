package compiler

import (
	"github.com/dgoim/dgoimc/codegen"
	"github.com/dgoim/dgoimc/compiler/internal/fuse"
	"github.com/dgoim/dgoimc/compiler/internal/progress"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/toolchain"
)

// generate is the pipeline from a source to a Go module.
func generate(s Source, opts Options, meter *progress.Meter) (toolchain.Module, error) {
	if err := opts.Defaults.Check(); err != nil {
		return nil, err
	}
	parsed, err := s.parse(false)
	if err != nil {
		return nil, err
	}
	meter.Enter(progress.Translate)
	in := codegen.Input{
		Name:     parsed.Name,
		Graph:    frontend.Translate(parsed.Term),
		Position: parsed.Position,
		Embedded: parsed.Input,
		Defaults: defaults(parsed.Format, opts.Defaults),
		Runtime:  toolchain.RuntimePath,
	}
	parsed.Term = nil // hundreds of megabytes, in a large program
	if !opts.NoFuse {
		in.Blocks = fuse.Compile(in.Graph, fuse.Options{Optimise: !opts.NoOptimise, Meter: meter})
	}
	meter.Enter(progress.Generate)
	files, err := codegen.Generate(in)
	if err != nil {
		return nil, err
	}
	main := map[string][]byte{}
	for _, f := range files {
		main[f.Name] = f.Data
	}
	return toolchain.NewModule(main, opts.Checked)
}
