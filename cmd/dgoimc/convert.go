package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/runtime/launch"
)

var formats = map[string]frontend.Format{"lam": frontend.Lam, "blc": frontend.BLC, "blc8": frontend.BLC8}

func convertCommand() *cobra.Command {
	var p program
	var to string
	var limits launch.Options
	cmd := &cobra.Command{
		Use:   "convert FILE | -e TERM --to lam|blc|blc8",
		Short: "Print a program in another format",
		Example: `  dgoimc convert sort.lam --to blc8 > sort.blc8
  echo 0010 | dgoimc convert - --to lam`,
		Args: func(cmd *cobra.Command, args []string) error {
			if _, ok := formats[to]; !ok {
				return errors.New("--to must be lam, blc or blc8")
			}
			return p.check(cmd, args)
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			b := limits.Budget(cmd.Context())
			defer enforceTimeout(b)()
			s, err := p.read(b)
			if err == nil {
				headroom.Watch(cmd.Context(), s.Name(), abandon)
				err = driver.Convert(b, os.Stdout, s, formats[to], note)
			}
			if err == nil && to != "lam" && isTerminal(os.Stdout) {
				fmt.Println() // in a file it would be input
			}
			return err
		},
	}
	cmd.Flags().StringVar(&to, "to", "", "the `FORMAT`: lam for text, blc for binary λ-calculus in digits, blc8 for it packed")
	p.addFlags(cmd)
	addLimitFlags(cmd, &limits)
	return cmd
}

func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}
