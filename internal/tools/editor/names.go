package editor

import (
	"iter"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/syntax"
)

// This file finds what each name means, from the tokens alone. It follows the parser's rules of
// scope, as a test checks, but it goes on after any mistake.

// A Symbol is a definition or a parameter.
type Symbol struct {
	Name        string
	Unit        *syntax.Unit
	syntax.Span // of the name where it is bound

	Parameter  bool
	Definition *syntax.Definition // if it is at the top level
	scope      syntax.Span        // if it is not
}

// A Word is a token of the code or of a test.
type Word struct {
	syntax.Token
	Symbol *Symbol // nil unless it is a name, and is bound
}

// keyword is the Kind of a name that is a keyword only where it stands, as "rec" is.
const keyword = syntax.Let

// An Index holds the words of a document in their order.
type Index struct {
	*Document
	Words []Word

	locals []*Symbol
	global map[*syntax.Definition]*Symbol
}

// Index reads all the words.
func (d *Document) Index() (*Index, error) {
	r := resolver{Index: &Index{Document: d, global: map[*syntax.Definition]*Symbol{}}, visible: map[string]*Symbol{}}
	r.read(d.Unit, 0, d.Start)
	for i := range r.Words {
		if r.Words[i].Kind == syntax.Name { // the word "import"
			r.Words[i].Kind = keyword
		}
	}
	end := d.Start
	for _, item := range r.items() {
		r.read(d.Unit, end, item.Start)
		r.item(item)
		end = item.End
	}
	r.read(d.Unit, end, len(d.Code))
	for _, side := range d.Tests {
		r.from, r.end = len(d.Code), side.End
		r.term(r.read(side.Unit, side.Start, side.End))
	}
	slices.SortFunc(r.Words, func(a, b Word) int { return a.Start - b.Start })
	return r.Index, r.stopped
}

// items returns the definitions and the terms in their order, with those of the reductions.
func (d *Document) items() []*syntax.Definition {
	if len(d.Definitions)+len(d.Blocks) == 0 { // a single term can go on in a line that is not indented
		return []*syntax.Definition{{Start: d.Start, End: len(d.Code)}}
	}
	items := d.Items()
	for _, reduction := range d.Reductions {
		for _, t := range reduction.Terms {
			items = append(items, &syntax.Definition{Start: t.Start, End: t.End})
		}
	}
	slices.SortFunc(items, func(a, b *syntax.Definition) int { return a.Start - b.Start })
	return items
}

// WordAt returns the name at an offset, or just before it.
func (x *Index) WordAt(offset int) (Word, bool) {
	next, _ := slices.BinarySearchFunc(x.Words, offset+1, func(w Word, offset int) int { return w.Start - offset })
	for _, w := range slices.Backward(x.Words[max(next-2, 0):next]) {
		if w.Kind == syntax.Name && touches(spanOf(w.Token), offset) {
			return w, true
		}
	}
	return Word{}, false
}

// Is reports whether two symbols, which may be nil or come from different documents, are one.
func (s *Symbol) Is(other *Symbol) bool {
	return s != nil && other != nil && s.Start == other.Start && s.Unit.Name == other.Unit.Name
}

// Symbol returns the symbol of a top-level definition.
func (x *Index) Symbol(d *syntax.Definition) *Symbol {
	s := x.global[d]
	if s == nil {
		s = &Symbol{Name: d.Name, Unit: d.Unit, Span: spanOf(d.Unit.Scan(d.Start, d.End).Peek()), Definition: d}
		x.global[d] = s
	}
	return s
}

// Contents returns the definitions for an outline, each with the offset where it ends. They are
// the top-level ones, or if there are none, those of the lets, of which only the name counts.
func (x *Index) Contents() iter.Seq2[*Symbol, int] {
	return func(yield func(*Symbol, int) bool) {
		for _, d := range x.Definitions {
			if !yield(x.Symbol(d), d.End) {
				return
			}
		}
		for _, s := range x.locals {
			if len(x.Definitions) == 0 && !s.Parameter && !yield(s, s.End) {
				return
			}
		}
	}
}

// A resolver walks through the words of one item at a time, with a stack of what is open.
type resolver struct {
	*Index
	from, end int // where the item starts, and where the scopes that it leaves open end
	stack     []frame
	open      [frameKinds]int // how many of each are on the stack
	visible   map[string]*Symbol
	stopped   error // the limit that was reached
}

type frameKind uint8

const (
	inScope frameKind = iota // of a name
	inBrackets
	inDefinition // of a let
	frameKinds
)

type frame struct {
	kind           frameKind
	symbol, hidden *Symbol
	rec            bool // the definition is in a "let rec"
}

func (r *resolver) running() bool {
	if r.stopped == nil {
		r.stopped = r.budget.Tick()
	}
	return r.stopped == nil
}

// read adds the tokens of a part of a unit to the words, and returns them.
func (r *resolver) read(u *syntax.Unit, start, end int) []Word {
	const perWord = 200 // bytes, with its symbol and what is made of it
	first := len(r.Words)
	s := u.Scan(start, end)
	for t := s.Next(); t.Kind != syntax.EOF && r.running(); t = s.Next() {
		if len(r.Words)%1024 == 0 {
			r.stopped = headroom.Check(r.budget, r.Name, perWord*int64(len(r.Words)))
		}
		if !s.Unclosed(t) {
			r.Words = append(r.Words, Word{Token: t})
		}
	}
	return r.Words[first:]
}

func (r *resolver) item(d *syntax.Definition) {
	r.from, r.end = d.Start, r.Scan(d.End, len(r.Code)).Peek().Start
	words := r.read(r.Unit, d.Start, d.End)
	if d.Name != "" && len(words) > 0 {
		words[0].Symbol = r.Symbol(d)
		r.bindAll(leadingNames(words[1:]))
	}
	r.term(words)
}

// term gives the names of a term their symbols. A word that binds a name gets its symbol
// when the λ or the let before it is met.
func (r *resolver) term(words []Word) {
	for i := 0; i < len(words) && r.running(); i++ {
		w, rest := &words[i], words[i+1:]
		switch w.Kind {
		case syntax.Name:
			if w.Symbol == nil {
				w.Symbol = r.meaning(r.spelling(*w))
			}
		case syntax.Lambda:
			r.lambda(rest)
		case syntax.Open:
			r.push(frame{kind: inBrackets})
		case syntax.Close:
			r.close(inBrackets, w.Start)
		case syntax.Comma:
			r.close(inBrackets, w.Start)
			r.push(frame{kind: inBrackets})
		case syntax.Let:
			rec := len(rest) > 1 && r.spelling(rest[0]) == "rec" && rest[1].Kind == syntax.Name
			if rec {
				rest[0].Kind, rest = keyword, rest[1:]
				i++
				r.recursion(rest)
			}
			r.definition(rest, rec)
		case syntax.Semicolon:
			r.definition(rest, r.close(inDefinition, w.Start).rec)
		case syntax.In:
			r.close(inDefinition, w.Start)
		}
	}
	for len(r.stack) > 0 {
		r.pop(r.end)
	}
}

// lambda binds the names after a λ: all of them if a dot follows, and otherwise the first.
func (r *resolver) lambda(rest []Word) {
	names := leadingNames(rest)
	if !followedBy(rest, len(names), syntax.Dot) {
		names = names[:min(len(names), 1)]
	}
	if !r.DeBruijn {
		r.bindAll(names)
	}
}

// definition opens one of a let's definitions, and binds its name and its parameters.
func (r *resolver) definition(rest []Word, rec bool) {
	names := leadingNames(rest)
	if len(names) == 0 || !followedBy(rest, len(names), syntax.Equals) {
		r.push(frame{kind: inDefinition, rec: rec})
		return
	}
	if names[0].Symbol == nil {
		r.bind(&names[0], names[0].End)
	}
	r.push(frame{kind: inDefinition, rec: rec})
	r.bindAll(names[1:])
}

// recursion binds all the names of a "let rec".
func (r *resolver) recursion(rest []Word) {
	lets := 0
	for i := 0; i < len(rest) && lets >= 0 && r.running(); i++ {
		switch kind := rest[i].Kind; {
		case kind == syntax.Let:
			lets++
		case kind == syntax.In:
			lets--
		case kind == syntax.Name && lets == 0 && (i == 0 || rest[i-1].Kind == syntax.Semicolon):
			r.bind(&rest[i], rest[0].Start)
		}
	}
}

func leadingNames(words []Word) []Word {
	n := 0
	for followedBy(words, n, syntax.Name) {
		n++
	}
	return words[:n]
}

// followedBy reports whether the word after the first n is of some kind.
func followedBy(words []Word, n int, kind syntax.Kind) bool {
	return n < len(words) && words[n].Kind == kind
}

func (r *resolver) bindAll(parameters []Word) {
	for i := range parameters {
		r.bind(&parameters[i], parameters[i].End+1)
		parameters[i].Symbol.Parameter = true
	}
}

// bind makes a word a new symbol, whose scope starts at an offset.
func (r *resolver) bind(w *Word, from int) {
	s := &Symbol{Name: r.spelling(*w), Unit: r.Unit, Span: spanOf(w.Token), scope: syntax.Span{Start: from}}
	r.push(frame{symbol: s, hidden: r.visible[s.Name]})
	w.Symbol, r.visible[s.Name], r.locals = s, s, append(r.locals, s)
}

func (r *resolver) push(f frame) {
	r.stack = append(r.stack, f)
	r.open[f.kind]++
}

// pop closes the innermost frame at an offset.
func (r *resolver) pop(end int) frame {
	f := r.stack[len(r.stack)-1]
	r.stack = r.stack[:len(r.stack)-1]
	r.open[f.kind]--
	if f.symbol != nil {
		f.symbol.scope.End, r.visible[f.symbol.Name] = end, f.hidden
	}
	return f
}

// close pops the innermost frame of a kind with all that is inside it, if there is one.
func (r *resolver) close(kind frameKind, end int) frame {
	for r.open[kind] > 0 {
		if f := r.pop(end); f.kind == kind {
			return f
		}
	}
	return frame{}
}

func (x *Index) spelling(w Word) string { return norm.NFC.String(string(x.Text[w.Start:w.End])) }

// meaning returns the symbol that a name refers to here, or nil.
func (r *resolver) meaning(name string) *Symbol {
	if s := r.visible[name]; s != nil {
		return s
	}
	d := r.Find(name, r.from)
	if d == nil && r.Prelude != nil {
		d = r.Prelude.Find(name, len(r.Prelude.Code))
	}
	if d == nil {
		return nil
	}
	return r.Symbol(d)
}
