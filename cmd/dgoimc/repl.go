package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/internal/tools/repl"
	"github.com/dgoim/dgoimc/internal/wildcard"
)

func replCommand() *cobra.Command {
	var p program
	s := repl.Session{Out: os.Stdout, Err: os.Stderr}
	cmd := &cobra.Command{
		Use:   "repl [FILE...]",
		Short: "Define and evaluate terms, a line at a time",
		Long: `Repl loads the definitions of each FILE, and then reads terms, definitions and
commands from a terminal or a pipe. Type :help.`,
		Example: `  dgoimc repl factorial.lam
  echo 'add (church 2) (church 2)' | dgoimc repl`,
		Args: func(*cobra.Command, []string) error { return s.Options.Check() },
		RunE: func(cmd *cobra.Command, files []string) error {
			files, err := wildcard.Expand(files)
			if err != nil {
				return err
			}
			if err := p.readLibraries(s.Options.Budget(cmd.Context())); err != nil {
				return err
			}
			s.Reading = p.reading
			return s.Run(os.Stdin, files)
		},
	}
	p.addLanguageFlags(cmd)
	addSomeRunFlags(cmd, &s.Options, "as", "whnf", "strategy", "max-nodes", "max-copy", "pass",
		"stats", "trace", "seed", "max-steps", "max-memory", "max-output", "timeout")
	return cmd
}
