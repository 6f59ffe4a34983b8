package editor

import (
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/syntax"
)

// A Completion is a name that the editor can offer.
type Completion struct {
	Name  string
	Text  string // what it stands for, on one line; for an effect, its parameters
	Class Class
}

var effects = []Completion{
	{"print", "x k", Function}, {"printInline", "x k", Function}, {"debugPrint", "x k", Function},
	{"read", "k", Function}, {"readLine", "end k", Function}, {"get", "k", Function}, {"set", "v k", Function},
	{"choose", "a b", Function}, {"failWith", "text", Function},
}

// Builtins returns the names that the text need not define: the effects, and the prelude's.
func (d *Document) Builtins() []Completion {
	all := slices.Clone(effects)
	if d.Prelude != nil {
		for _, definition := range d.Prelude.Definitions {
			all = append(all, completion(definition))
		}
	}
	return all
}

func completion(d *syntax.Definition) Completion {
	const longest = 400 // bytes
	text := d.Unit.Text[d.Body:min(d.End, d.Body+longest)]
	return Completion{d.Name, strings.ToValidUTF8(strings.Join(strings.Fields(string(text)), " "), ""), Function}
}

// InScope returns the names that can be used at an offset, each once and the innermost first.
func (x *Index) InScope(offset int) (all []Completion) {
	for _, s := range slices.Backward(x.locals) {
		if touches(s.scope, offset) {
			all = append(all, Completion{Name: s.Name, Class: s.class()})
		}
	}
	from := offset
	if x.inTest(offset) {
		from = len(x.Code)
	}
	for _, last := range slices.Backward(x.Visible()) {
		if d := x.Find(last.Name, from); d != nil {
			all = append(all, completion(d))
		}
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(append(all, x.Builtins()...), func(c Completion) bool {
		hidden := seen[c.Name]
		seen[c.Name] = true
		return hidden
	})
}
