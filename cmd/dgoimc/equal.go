package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// errDifferent is an answer, and so has a status but no message.
var errDifferent = errors.New("different")

func equalCommand() *cobra.Command {
	var p program
	var limits launch.Options
	var eta bool
	// Flags and files may come in any order, so each -e notes how many files were before it.
	var sides []program
	var before []int
	cmd := &cobra.Command{
		Use:   "equal (FILE | -e TERM) (FILE | -e TERM)",
		Short: "Decide whether two terms are β-equal",
		Long: `Equal compares two terms head by head, and keeps what they share. Free variables are constants.
Terms with no normal form, such as Y g and g (Y g), are equal if it finds a common reduct.

It prints "equal", with exit status 0, or else "different" and the first place where they
part, with status 4. After a limit, status 3, the answer is unknown.`,
		Example: `  dgoimc equal -e 'S K K' -e I
  dgoimc equal --with numerals.lam -e 'plus two two' -e 'mul two two'
  dgoimc equal answer.lam -e '\f.f' --eta`,
		Args: func(_ *cobra.Command, files []string) error {
			if len(files)+len(sides) != 2 {
				return errors.New("give two terms, each a FILE or -e TERM")
			}
			for i, file := range files {
				at := len(sides)
				if len(before) == 1 && before[0] > i {
					at = 0
				}
				sides = slices.Insert(sides, at, program{file: file})
			}
			if sides[0].file == "-" && sides[1].file == "-" {
				return errors.New("only one term can come from standard input")
			}
			return limits.Check()
		},
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			var sources [2]driver.Source
			b := limits.Budget(cmd.Context())
			err = p.readLibraries(b)
			for i := 0; i < 2 && err == nil; i++ {
				sides[i].reading = p.reading
				sources[i], err = sides[i].read(b)
			}
			if err != nil {
				return err
			}
			d, err := driver.Equal(b, sources[0], sources[1], driver.Comparison{Eta: eta, Note: note})
			if err != nil {
				return err
			} else if d == nil {
				_, err = fmt.Println("equal")
				return err
			}
			_, err = fmt.Print("different\n", d, "\n")
			return cmp.Or(err, errDifferent)
		},
	}
	cmd.Flags().FuncP("term", "e", "take `TERM`, which is .lam text, as one side", func(text string) error {
		sides, before = append(sides, program{text: text, inline: true}), append(before, cmd.Flags().NArg())
		return nil
	})
	cmd.Flags().BoolVar(&eta, "eta", false, "count \\x.f x as equal to f")
	p.addLanguageFlags(cmd)
	addSomeRunFlags(cmd, &limits, "max-memory", "timeout")
	return cmd
}
