package engine

import "github.com/dgoim/dgoimc/internal/syntax"

// stated lists the page's options that the source sets in a comment, by their names in web/state.js.
// It reads only that comment, so an error further down makes no difference.
func (j *job) stated() (names []string) {
	var flags syntax.Flags
	for words := range syntax.Stated([]byte(j.Source), unmetered{}) {
		if flags.Take(words) != nil {
			return nil
		}
	}
	var d syntax.Dialect
	d.Apply(flags)
	for name, set := range map[string]bool{
		"church": d.Church, "letters": d.Letters, "deBruijn": d.DeBruijn, "big": d.Big, "noPrelude": d.NoPrelude,
		"print": statesPrinting(d),
	} {
		if set {
			names = append(names, name)
		}
	}
	return names
}

func statesPrinting(d syntax.Dialect) bool {
	return d.Run.As != "" || d.Run.IO != "" || d.Run.WHNF || d.Run.Shared
}

// unmetered serves for one pass over the comments at the top of a source.
type unmetered struct{}

func (unmetered) Poll()         {}
func (unmetered) Keep(_, _ int) {}
