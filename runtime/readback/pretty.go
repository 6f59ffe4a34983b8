package readback

import (
	"bufio"
	"slices"
	"strconv"
	"strings"
)

// A prettifier writes a Form as a person would.
type prettifier struct {
	writer
	taken   map[string]bool // the names that a binder must not hide
	noList  []bool          // by node: a pair that is known to start no list
	binders []binding       // by depth, from 1
}

type binding struct {
	name   string
	counts [2]int // of the letters used so far for values, and for functions
}

// Pretty prints a form on one line, with letters for its variables, and with numerals,
// booleans, strings and lists as a source has them. Each line that names returns is a name,
// a space and a Fingerprint, and a subterm with that fingerprint is printed as the first
// such name. It may be nil, and is not called for a form that is a single word.
func (p *Printer) Pretty(out *bufio.Writer, f *Form, names func() string) error {
	w := prettifier{writer{Form: f, names: map[ref]string{}, flat: true}, map[string]bool{}, make([]bool, len(f.nodes)), []binding{{}}}
	if names != nil && f.nodes[f.root].tag != word {
		w.learn(names())
	}
	if err := p.budget.Poll(); err != nil {
		return err // some names may be missing
	}
	for _, text := range w.words {
		w.taken[text] = true
	}
	w.later(phrase{term: f.root})
	return w.write(out, p.budget, w.token, w.lambda)
}

// learn finds the subterms that have names. No binder may hide those names, or the definitions' constants.
func (w *prettifier) learn(names string) {
	byHash := map[uint64]string{}
	for _, line := range strings.Split(names, "\n") {
		if fields := strings.Fields(line); len(fields) > 1 {
			if hash, _ := strconv.ParseUint(fields[1], 16, 64); hash != 0 && byHash[hash] == "" {
				byHash[hash], w.taken[fields[0]] = fields[0], true
			}
			for _, text := range fields[2:] {
				w.taken[text] = true
			}
		}
	}
	for n, hash := range w.hashes() {
		if name, ok := byHash[hash]; ok {
			w.names[ref(n)] = name
		}
	}
}

// token starts a term that needs no brackets, or returns "" for any other.
func (w *prettifier) token(n ref) string {
	switch count := w.numeral(n); {
	case count > 0:
		return strconv.Itoa(count)
	case count == 0 || w.isTrue(n):
		return strconv.FormatBool(count != 0)
	case w.nodes[n].tag == variable:
		return w.binders[w.depth+1-int32(w.nodes[n].a)].name
	case w.isList(n):
		return w.list(n)
	}
	return ""
}

// isList reports whether a term is a closed list that is not empty.
func (w *prettifier) isList(n ref) bool {
	last := n
	for _, tail := w.pair(n); tail != 0 && !w.noList[last]; _, tail = w.pair(tail) {
		last = tail
	}
	// Without these marks, a long chain of pairs would be walked again from each of them.
	for ; n != last && !w.isFalse(last); _, n = w.pair(n) {
		w.noList[n] = true
	}
	return n != last
}

// list starts a list or a string. An item \x y.y is written to match the other items.
func (w *prettifier) list(n ref) string {
	if text, ok := w.text(n); ok {
		return strconv.Quote(string(text))
	}
	w.later(phrase{text: "]"})
	first, nothing := len(w.todo), "false"
	for item, rest := w.pair(n); item != 0; item, rest = w.pair(rest) {
		if w.later(phrase{text: ", ", term: item}); w.numeral(item) > 0 {
			nothing = "0"
		} else if _, isText := w.text(item); w.isList(item) && isText {
			nothing = `""`
		} else if w.isList(item) {
			nothing = "[]"
		}
	}
	items := w.todo[first:]
	items[0].text = ""
	for i, item := range items {
		if w.isFalse(item.term) && w.names[item.term] == "" {
			items[i] = phrase{text: item.text + nothing}
		}
	}
	slices.Reverse(items)
	return "["
}

// lambda starts a run of λs. It calls a variable f, g or h if it is applied near its λ,
// and otherwise x, y, z and so on.
func (w *prettifier) lambda(n ref) string {
	var names []string
	for ; w.body(n) != 0 && w.names[n] == ""; n = w.body(n) {
		b, kind, fuel := binding{counts: w.binders[w.depth].counts}, 0, 64
		if w.applies(w.body(n), 1, &fuel) {
			kind = 1
		}
		for letters := [2]string{"xyzwvuts", "fghk"}[kind]; b.name == "" || w.taken[b.name]; b.counts[kind]++ {
			i := b.counts[kind]
			if b.name = letters[i%len(letters):][:1]; i >= len(letters) {
				b.name += strconv.Itoa(i / len(letters))
			}
		}
		w.binders, w.depth, names = append(w.binders[:w.depth+1], b), w.depth+1, append(names, b.name)
	}
	w.later(phrase{term: n})
	return `\` + strings.Join(names, " ") + "."
}

// applies reports whether a term applies a variable. It says no when the fuel runs out,
// which also bounds its recursion.
func (w *prettifier) applies(n, index ref, fuel *int) bool {
	if *fuel--; *fuel < 0 || w.nodes[n].reach < index || w.nodes[n].tag == variable {
		return false
	} else if w.body(n) != 0 {
		return w.applies(w.body(n), index+1, fuel)
	}
	terms := w.sequence(n)
	for w.nodes[terms[0]].reach < index && w.nodes[terms[1]].reach < index {
		terms = terms[1:]
	}
	*fuel -= len(terms) - 2
	return *fuel >= 0 && w.isVariable(terms[0], index) && w.nodes[terms[1]].tag != operator ||
		slices.ContainsFunc(terms, func(n ref) bool { return w.applies(n, index, fuel) })
}
