package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/internal/tools/vet"
	"github.com/dgoim/dgoimc/internal/wildcard"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// errFindings gives status 1 with no message, since the findings are printed already.
var errFindings = errors.New("vet found likely mistakes")

func vetCommand() *cobra.Command {
	var p program
	var opts launch.Options
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "vet FILE... | -e TERM",
		Short: "Report likely mistakes, without running anything",
		Long: `Vet reads programs and libraries, with the files that they import, and runs nothing.
It reports unbound names, names that are defined twice, definitions that a program does
not use, and calls that are very likely wrong. Each finding is a line of the form
file:line:column: message. The exit status is 1 if there is any.`,
		Example: `  dgoimc vet report.lam
  dgoimc vet --json *.lam
  dgoimc vet -e 'replicate "-" 3'`,
		Args: func(cmd *cobra.Command, args []string) error {
			if p.inline = cmd.Flags().Changed("term"); p.inline == (len(args) > 0) {
				return errFileOrTerm
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, files []string) error {
			files, err := wildcard.Expand(files)
			if err != nil {
				return err
			}
			b := opts.Budget(cmd.Context())
			defer enforceTimeout(b)()
			if p.inline {
				files = []string{""}
			}
			out := bufio.NewWriter(b.Writer(os.Stdout))
			encoder := json.NewEncoder(out)
			encoder.SetEscapeHTML(false)
			seen := map[vet.Finding]bool{} // two files may import one library
			for _, p.file = range files {
				s, err := p.read(b)
				var findings []vet.Finding
				if err == nil {
					findings, err = vet.Check(b, s)
				}
				for _, f := range findings { // an error in writing stays for Flush
					if !seen[f] && asJSON {
						encoder.Encode(f)
					} else if !seen[f] {
						fmt.Fprintln(out, f)
					}
					seen[f] = true
				}
				if err = cmp.Or(err, out.Flush()); err != nil {
					return err
				}
			}
			if len(seen) > 0 {
				return errFindings
			}
			return nil
		},
	}
	p.addFlags(cmd)
	cmd.Flags().MarkHidden("full-laziness")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print each finding as a line of JSON")
	addLimitFlags(cmd, &opts)
	return cmd
}
