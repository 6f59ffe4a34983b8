package main

import (
	"cmp"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/internal/tools/lsp"
	"github.com/dgoim/dgoimc/internal/tools/suite"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func lspCommand() *cobra.Command {
	opts := launch.Options{Timeout: suite.DefaultLimits.Time, MaxMemory: suite.DefaultLimits.Memory}
	cmd := &cobra.Command{
		Use:   "lsp",
		Short: "Run a language server for an editor",
		Long: `Lsp speaks the Language Server Protocol on standard input and output. Set your editor to
start "dgoimc lsp" for .lam files; docs/editors.md shows how for Neovim, Helix, Emacs and VS Code.
It shows errors as you type and failing tests when you save, finds and renames definitions,
completes names and colours the text. The limits hold for each request and for each test.`,
		Example: `  dgoimc lsp
  dgoimc lsp --timeout 2s`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			debug.SetGCPercent(400) // little outlives a check, so the usual pace would collect several times in each
			memory := cmp.Or(opts.MaxMemory, suite.DefaultLimits.Memory)
			limits := budget.Limits{Time: opts.Timeout, Memory: memory, Output: opts.MaxOutput}
			return lsp.Serve(cmd.Context(), os.Stdin, os.Stdout, limits)
		},
	}
	addLimitFlags(cmd, &opts)
	return cmd
}
