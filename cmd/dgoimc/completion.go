package main

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dgoim/dgoimc/frontend"
)

// addCompletion adds the completion command, and tells it what the arguments
// and flags of root and its commands can be.
func addCompletion(root *cobra.Command) {
	for _, cmd := range append(root.Commands(), root) {
		cmd.ValidArgsFunction = completeSource
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			_ = cmd.RegisterFlagCompletionFunc(f.Name, completeValue(cmd, f)) // it fails only for an unknown flag
		})
	}
	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"})
	completion.Short = "Print a script that makes a shell complete commands, flags and files"
	completion.Example = `  source <(dgoimc completion bash)
  dgoimc completion fish > ~/.config/fish/completions/dgoimc.fish`
}

func completeSource(cmd *cobra.Command, args []string, start string) ([]string, cobra.ShellCompDirective) {
	if cmd.Name() != "repl" && cmd.Name() != "equal" && (len(args) > 0 || cmd.Flags().Changed("term")) {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	if !slices.ContainsFunc(cmd.Commands(), func(c *cobra.Command) bool { return strings.HasPrefix(c.Name(), start) }) {
		return []string{"lam", "lc", "lambda", "blc", "blc8", "Blc"}, cobra.ShellCompDirectiveFilterFileExt
	}
	// The shell cannot filter files and offer commands at once.
	var names []string
	files, _ := os.ReadDir(".")
	for _, f := range files {
		switch name := f.Name(); {
		case !strings.HasPrefix(name, start) || name[0] == '.':
		case f.IsDir():
			names = append(names, name+"/")
		case frontend.HasSourceExtension(name):
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func completeValue(cmd *cobra.Command, f *pflag.Flag) cobra.CompletionFunc {
	var choices []string
	switch f.Name {
	case "output", "plot", "with":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	case "emit-go":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	case "optimise":
		choices = []string{"0", "1"}
	case "numerals":
		choices = []string{"integer", "church"}
	case "order":
		choices = []string{"normal", "applicative", "need"}
	case "from":
		choices = []string{"names", "debruijn"}
	case "to":
		choices = map[string][]string{"convert": {"lam", "blc", "blc8"}, "graph": {"svg", "dot"}}[cmd.Name()]
	}
	if runFlag, ok := f.Value.(interface{ Choices() []string }); ok {
		choices = runFlag.Choices()
	}
	return cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
}
