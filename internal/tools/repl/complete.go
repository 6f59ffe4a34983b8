package repl

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// complete is a liner.WordCompleter. The cursor counts characters.
func (s *Session) complete(line string, cursor int) (head string, words []string, tail string) {
	before, tail := string([]rune(line)[:cursor]), string([]rune(line)[cursor:])
	command, argument, spaced := strings.Cut(before, " ")
	switch {
	case strings.HasPrefix(command, ":") && !spaced:
		for _, c := range commands() {
			words = append(words, ":"+c.name+" ")
		}
	case command == ":load":
		head, words = command+" ", sourceFiles(argument)
	case command == ":strategy":
		head = command + " "
		for _, name := range strategy.All() {
			words = append(words, string(name))
		}
	case command == ":as":
		head, words = command+" ", strings.Fields("term pretty none whnf nat int bool text list:")
	default:
		head = strings.TrimRightFunc(before, func(r rune) bool { return syntax.InName(r) || unicode.IsMark(r) })
		words = append(s.names(), "print", "read", "get", "set", "choose")
	}
	words = slices.DeleteFunc(words, func(word string) bool { return !strings.HasPrefix(word, before[len(head):]) })
	slices.Sort(words)
	return head, slices.Compact(words), tail
}

// names lists what the user and the prelude define.
func (s *Session) names() (names []string) {
	for _, d := range s.Reading.With.Visible() {
		names = append(names, d.Name)
	}
	for _, d := range frontend.Prelude() {
		if !s.Reading.NoPrelude {
			names = append(names, d.Name)
		}
	}
	return names
}

// sourceFiles lists the sources and the directories that are beside a path.
func sourceFiles(path string) (names []string) {
	dir, _ := filepath.Split(path)
	entries, _ := os.ReadDir(dir + ".")
	for _, e := range entries {
		if e.IsDir() {
			names = append(names, dir+e.Name()+string(filepath.Separator))
		} else if frontend.HasSourceExtension(e.Name()) {
			names = append(names, dir+e.Name())
		}
	}
	return names
}
