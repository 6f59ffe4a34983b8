package readback

import (
	"bufio"
	"cmp"
	"slices"

	"github.com/dgoim/dgoimc/runtime/budget"
)

// A writer prints the terms of a Form, for --as pretty and for --shared. It keeps its own stack.
type writer struct {
	*Form
	names map[ref]string // that stand for subterms
	flat  bool           // an operand such as f x needs no brackets
	depth int32          // the binders around the phrase in hand
	todo  []phrase
}

// A phrase is some text that is still to be written, and then perhaps a term.
type phrase struct {
	text     string
	term     ref
	depth    int32
	enclosed bool // the term needs brackets, unless it is one token
	inFull   bool // it is written out even if it has a name
}

// later puts off a phrase. The last that is put off is written first.
func (w *writer) later(p phrase) {
	p.depth = w.depth
	w.todo = append(w.todo, p)
}

// write prints what has been put off, and ends the line. The caller's functions return the
// start of a term, and put off the rest: token if it has a notation for it, and lambda for a λ.
func (w *writer) write(out *bufio.Writer, b *budget.Budget, token, lambda func(ref) string) (err error) {
	for len(w.todo) > 0 && err == nil {
		p, start := w.todo[len(w.todo)-1], ""
		if w.todo, w.depth = w.todo[:len(w.todo)-1], p.depth; !p.inFull {
			start = w.names[p.term]
		}
		if start == "" {
			start = token(p.term)
		}
		switch n := w.nodes[p.term]; {
		case start != "" || p.term == 0:
		case n.tag == operator || n.tag == word && (!p.enclosed || w.words[n.a][0] != '-'):
			start = w.words[n.a]
		case p.enclosed:
			start = "("
			w.later(phrase{text: ")"})
			w.later(phrase{term: p.term, inFull: true})
		case n.tag == application:
			terms := w.sequence(p.term)
			for i := len(terms) - 1; i > 0; i-- {
				w.later(phrase{text: " ", term: terms[i], enclosed: true})
			}
			w.later(phrase{term: terms[0], enclosed: true, inFull: w.flat || w.nodes[terms[1]].tag != operator})
		default:
			start = lambda(p.term)
		}
		out.WriteString(p.text) // an error stays for the next write
		_, err = out.WriteString(start)
		err = cmp.Or(err, b.Tick())
	}
	if err != nil {
		return err
	}
	return out.WriteByte('\n')
}

// sequence returns the terms that an application is written as, with spaces between
// them. (a < b) c d is three, and if the writer is flat, f x + 1 is four.
func (w *writer) sequence(n ref) []ref {
	operand := func(n ref) []ref {
		if w.flat {
			if terms := w.spine(n); w.nodes[terms[0]].tag != operator {
				return terms
			}
		}
		return []ref{n}
	}
	terms := w.spine(n)
	switch {
	case w.nodes[terms[0]].tag != operator:
		return terms
	case len(terms) == 3:
		return slices.Concat(operand(terms[1]), terms[:1], operand(terms[2]))
	}
	terms[2] = w.node(application, w.node(application, terms[0], terms[1]), terms[2])
	return terms[2:]
}
