package frontend

import (
	"bytes"
	"cmp"
	"fmt"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file words the parser's errors. It names the likely cause, which is
// often not the token where the parser stopped.

func (p *parser) describe(t token) string {
	const longest = 40
	if t.kind == tokEnd {
		return "the end of the source"
	}
	text := string(p.text(t))
	if t.kind == tokIllegal {
		if !utf8.ValidString(text) {
			return fmt.Sprintf("byte %#02x, which is not UTF-8%s", text[0], characterHint(p.text(t)))
		}
		return fmt.Sprintf("character %q%s", []rune(text)[0], characterHint(p.text(t)))
	}
	if t.kind == tokString {
		return "a string"
	}
	if utf8.RuneCountInString(text) > longest {
		return fmt.Sprintf(`"%.*s…"`, longest, text)
	}
	return `"` + text + `"`
}

func (p *parser) expected(t token, what string) error {
	at := t.start
	if t.kind == tokEnd {
		at = p.endOfCode()
	}
	return p.file.errorAt(at, "expected %s, found %s", what, p.describe(t))
}

// endOfCode is a better place for a caret than a blank last line.
func (p *parser) endOfCode() int {
	s, end := scanner{data: p.data, offset: p.last.start}, 0
	for t := s.next(); t.kind != tokEnd; t = s.next() {
		end = t.end
	}
	return end
}

// innermostOpen returns the innermost frame of a kind, or nil.
func (p *parser) innermostOpen(kind frameKind) *frame {
	for i := len(p.stack) - 1; i >= 0; i-- {
		if p.stack[i].kind == kind {
			return &p.stack[i]
		}
	}
	return nil
}

func (p *parser) unexpected(t token) error {
	switch kind := p.top().kind; {
	case t.kind == tokEquals && p.last.kind == tokOperator:
		return p.file.errorAt(p.last.start, `there is no operator "%s="; the comparisons are == != < <= > >=`, p.text(p.last))
	case t.kind == tokDot && ground.IsNumeral(string(p.text(p.last))) && ground.IsNumeral(string(p.text(p.peek()))):
		return p.file.errorAt(t.start, `unexpected %s; numbers are integers`, p.describe(t))
	case t.kind == tokEquals && (kind == inBrackets || kind == inOperator):
		return p.file.errorAt(t.start, `unexpected "="; write == to compare`)
	case t.kind == tokEquals && p.last.kind == tokName:
		return p.strayDefinition(p.last)
	}
	return p.illegal(t)
}

func (p *parser) illegal(t token) error {
	return p.file.errorAt(t.start, "unexpected %s", p.describe(t))
}

func (p *parser) libraryWithIn(t token) error {
	return p.file.errorAt(t.start, `this file is imported, and a library is a "let" with no "in"`)
}

// strayDefinition reports "name =" in the middle of a term.
func (p *parser) strayDefinition(name token) error {
	if p.innermostOpen(inDefinition) != nil {
		return p.file.errorAt(name.start, `missing ";" before the definition of %s`, p.describe(name))
	}
	line := scanner{p.data, bytes.LastIndexByte(p.data[:name.start], '\n') + 1}
	first := line.next()
	for t := first; t.kind == tokName && t.start < name.start; {
		if t = line.next(); t.start == name.start {
			return p.withParameters(first)
		}
	}
	return p.file.errorAt(name.start, `missing "let" before the definition of %s`, p.describe(name))
}

func (p *parser) unbound(t token, name string) error {
	switch {
	case p.peek().kind == tokEquals:
		p.last = t
		return p.unexpected(p.next())
	case p.peek().kind == tokIllegal: // it may have cut the name short
		return p.illegal(p.next())
	case p.atImport(t):
		return p.file.errorAt(t.start, "an import must be at the top of its file")
	}
	return p.file.errorAt(t.start, "unbound name %s%s", p.describe(t), p.nameHint(name))
}

// noteConstant warns of a free variable that may be a slip. It looks only at
// the first few, since each takes a walk through the stack.
func (p *parser) noteConstant(t token, name uint32) {
	const most = 10
	if _, seen := p.free[name]; seen || len(p.free) >= most || len(p.source.Notes) > 0 {
		return
	}
	// A short name is near to all others, and is most likely meant as a constant.
	text := p.term.Names[name]
	hint := cmp.Or(p.runTogether(text), p.definedLater(text))
	if hint == "" && len(text) > 4 {
		hint = p.nameHint(text)
	}
	if hint != "" {
		note := fmt.Sprintf("%s: %s is free%s", p.file.label(p.file.place(t.start)), p.describe(t), hint)
		p.source.Notes = append(p.source.Notes, note)
	}
}

func (p *parser) withParameters(name token) error {
	return p.file.errorAt(name.start, `the definition of %s takes no parameters; write f = \x.… for f x = …`, p.describe(name))
}

// notDefinition reports t, which follows "let" or ";" and starts no definition.
func (p *parser) notDefinition(t token) error {
	if t.kind == tokName {
		after := p.next()
		for after.kind == tokName && p.sameLine(t, after) {
			after = p.next()
		}
		if after.kind == tokIllegal {
			return p.illegal(after)
		}
		if after.kind == tokEquals {
			return p.withParameters(t)
		}
		if p.top().kind == inLet || p.inOutermostLibraryLet() || p.hasIn(after) {
			return p.file.errorAt(t.end, `missing "=" after %s`, p.describe(t))
		}
	}
	if p.inOutermostLibraryLet() {
		return p.expected(t, "a definition")
	}
	if p.top().kind == inScopeOf && (t.kind == tokName || t.kind == tokOpen || t.kind == tokLambda) {
		return p.file.errorAt(t.start, `missing "in" before %s`, p.describe(t))
	}
	return p.expected(t, `a definition or "in"`)
}

func (p *parser) sameLine(a, b token) bool {
	return p.file.place(a.start).line == p.file.place(b.start).line
}

// hasIn reports whether the open let finds its "in" at t or later.
func (p *parser) hasIn(t token) bool {
	for open := 1; t.kind != tokEnd; t = p.next() {
		if t.kind == tokLet {
			open++
		} else if t.kind == tokIn {
			if open--; open == 0 {
				return true
			}
		}
	}
	return false
}

// noTerm reports that t ends a term that has not begun.
func (p *parser) noTerm(t token) error {
	if t.kind == tokEnd && p.top().kind == inFile && len(p.libraries) == 1 {
		return emptySource(p.file)
	}
	if t.kind == tokEnd && p.top().kind == inBrackets {
		return p.mismatched(t)
	}
	return p.expected(t, "a term")
}

// mismatched reports that t does not close the innermost construct.
func (p *parser) mismatched(t token) error {
	switch kind := p.top().kind; {
	case t.kind == tokClose && p.innermostOpen(inBrackets) == nil:
		return p.file.errorAt(t.start, `this ")" closes no "("`)
	case kind == inDefinition:
		// The lets inside the definition are closed, so this one is its own.
		return p.file.errorAt(int(p.innermostOpen(inLet).start), `this "let" is missing its "in"`)
	case kind == inBrackets && (t.kind == tokEnd || p.innermostOpen(inDefinition) != nil):
		return p.file.errorAt(int(p.top().start), `this "(" is not closed`)
	}
	return p.file.errorAt(t.start, `unexpected %s outside the definitions of a "let"`, p.describe(t))
}

func (p *parser) noLeftOperand(t token) error {
	if string(p.text(t)) == "-" {
		return p.file.errorAt(t.start, `"-" has no left operand; write 0 - x to negate x, and -5 with no space`)
	}
	return p.file.errorAt(t.start, "%s has no left operand", p.describe(t))
}
