package frontend

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file writes the parser's error messages. Each names the likely cause, which is
// often not the token where the parser stopped.

func (p *parser) describe(t syntax.Token) string {
	const longest = 40
	if t.Kind == syntax.EOF && p.current.Name != "" {
		return "the end of the definition"
	} else if t.Kind == syntax.EOF {
		return "the end of the source"
	} else if p.Unclosed(t) {
		return "end of the source: this comment is not closed"
	}
	text := string(p.Data[t.Start:min(t.End, t.Start+(longest+1)*utf8.UTFMax)])
	if t.Kind == syntax.Illegal {
		if bytes.HasPrefix(p.Data[t.Start:], []byte(damaged)) {
			return "half of a character, such as a lone UTF-16 surrogate; delete it, or type the character again"
		}
		if !utf8.ValidString(text) {
			return fmt.Sprintf("byte %#02x, which is not UTF-8%s", text[0], characterHint(p.Text(t)))
		}
		return fmt.Sprintf("character %q%s", []rune(text)[0], characterHint(p.Text(t)))
	}
	if t.Kind == syntax.String {
		return "a string"
	}
	if utf8.RuneCountInString(text) > longest {
		return fmt.Sprintf(`"%.*s…"`, longest, text)
	}
	return `"` + text + `"`
}

func (p *parser) expected(t syntax.Token, what string) error {
	at := t.Start
	if t.Kind == syntax.EOF {
		at = p.endOfCode()
	} else if err := p.atInName(t); err != nil {
		return err
	}
	return p.file.errorAt(at, "expected %s, found %s", what, p.describe(t))
}

// atInName returns an error if t is an "@" directly before a name.
func (p *parser) atInName(t syntax.Token) error {
	if name := p.meter.scan(p.Unit, t.End, len(p.Data)).Peek(); t.Kind != syntax.At || name.Kind != syntax.Name || name.Start > t.End {
		return nil
	}
	return p.file.errorAt(t.Start, `a name cannot start with "@"`)
}

// strayDot reports a dot or an arrow that ends the names of no λ, and guesses what was meant.
func (p *parser) strayDot(dot syntax.Token) error {
	isArrow := p.Data[dot.Start] != '.'
	afterTerm := p.operand != none && (p.last.Kind != syntax.Name || p.defines(string(p.Text(p.last))))
	fixed, names := p.dottedBinders(dot), p.namesBefore(dot)
	first, _, _ := strings.Cut(names, " ")
	e := fault.Error{Message: "unexpected " + p.describe(dot)}
	switch {
	case !isArrow && p.endsSentence() && (p.current.Name != "" || p.innermostOpen(inDefinition) != nil):
		e.Message += "; a definition does not end in a dot"
	case !isArrow && p.endsSentence():
		e.Message += "; a term does not end in a dot"
	case isArrow && !p.sameLine(p.last, dot) && (afterTerm || p.current.Name == ""):
		e.Message += "; " + reduction
		e.Advice = fault.TestSteps
	case !isArrow && afterTerm && p.last.End < dot.Start && dot.End < p.Peek().Start:
		e.Message += "; it is no operator: write compose f g"
	case fixed != "":
		e.Message += fmt.Sprintf(`; a λ has one dot, after all its names: write "%s"`, fixed)
	case names != "" && !slices.Contains(strings.Split(lambdaWords, "|"), first): // the notations explain those
		e.Message += fmt.Sprintf(`; a "\" is missing before "%s"`, names)
	}
	return p.file.faultAt(dot.Start, e)
}

// endsSentence reports whether nothing of the current term or definition follows the token just read.
func (p *parser) endsSentence() bool {
	ahead := p.Scanner
	switch ahead.Next().Kind {
	case syntax.EOF, syntax.Semicolon, syntax.In:
		return true
	}
	return ahead.Line > p.Line && ahead.Indent() <= p.indent
}

// namesBefore returns the names directly before a token, or "" if there are none or too many for a λ.
func (p *parser) namesBefore(end syntax.Token) string {
	const longest = 80
	s := p.meter.scan(p.Unit, p.current.Body, end.Start)
	first := end.Start
	for t := s.Next(); t.Kind != syntax.EOF; t = s.Next() {
		if t.Kind != syntax.Name {
			first = end.Start
		} else if first == end.Start {
			first = t.Start
		}
	}
	if end.Start-first > longest {
		return ""
	}
	return strings.Join(strings.Fields(string(p.Data[first:end.Start])), " ")
}

// dottedBinders recognises \a.b.t at its second dot, and returns the binders as they should be written.
func (p *parser) dottedBinders(dot syntax.Token) (fixed string) {
	const most = 8
	for _, f := range slices.Backward(p.stack[max(len(p.stack)-most, 0):]) {
		s := p.meter.scan(p.Unit, int(f.start), len(p.Data))
		if f.kind != inLambda {
			break
		} else if s.Next().Kind != syntax.Lambda {
			continue
		}
		var names []string
		for t := s.Next(); t.Kind == syntax.Name && len(names) < 2*most; t = s.Next() {
			names = append(names, fmt.Sprintf("%.40s", s.Text(t)))
			if s.Peek().Kind == syntax.Dot {
				if s.Next().Start >= dot.Start {
					fixed = `\` + strings.Join(names, " ") + "."
				}
			} else if t.Start > dot.Start {
				break
			}
		}
		break
	}
	return fixed
}

// startsDefinition reports whether the word just read starts a line or an item of a list,
// and is followed by a name and more, as a "def" would be.
func (p *parser) startsDefinition() bool {
	ahead := p.Scanner
	name := ahead.Next()
	return (p.Line > p.last.Start || len(p.stack) == 1 && p.operand == none) &&
		name.Kind == syntax.Name && ahead.Line == p.Line && ahead.Next().Kind != syntax.EOF
}

// endOfCode returns the end of the last token, which is a better place for a caret than a blank last line.
func (p *parser) endOfCode() int {
	s, end := syntax.Scanner{Data: p.Data, Offset: p.last.Start, Meter: p.meter}, 0
	for t := s.Next(); t.Kind != syntax.EOF; t = s.Next() {
		end = t.End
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

// leadingEquals reports an "=" that starts a line after a whole term.
func (f *file) leadingEquals(offset int) error {
	return f.faultAt(offset, fault.Error{
		Message: `a line cannot start with "="; ` + reduction,
		Advice:  fault.TestSteps,
		Context: "; to define a name, write name = term",
	})
}

func (p *parser) unexpected(t syntax.Token) error {
	switch kind := p.top().kind; {
	case t.Kind == syntax.Equals && p.last.Kind == syntax.Operator && p.last.End == t.Start:
		return p.file.errorAt(p.last.Start, `there is no operator "%s="; the comparisons are == != < <= > >=`, p.Text(p.last))
	case t.Kind == syntax.Dot && ground.IsNumeral(string(p.Text(p.last))) && ground.IsNumeral(string(p.Text(p.Peek()))):
		return p.file.errorAt(t.Start, `unexpected %s; numbers are integers`, p.describe(t))
	case t.Kind == syntax.Dot:
		return p.strayDot(t)
	case t.Kind == syntax.Equals && kind != inBrackets && !p.sameLine(p.last, t):
		return p.file.leadingEquals(t.Start)
	case t.Kind == syntax.Equals && (kind == inBrackets || kind == inOperator):
		return p.file.errorAt(t.Start, `unexpected "="; write == to compare`)
	case t.Kind == syntax.Equals && p.last.Kind == syntax.Name:
		return p.strayDefinition(p.last)
	}
	return p.illegal(t)
}

func (p *parser) illegal(t syntax.Token) error {
	if bytes.HasPrefix(p.Data[t.Start:], []byte("~=")) {
		return p.file.errorAt(t.Start, `there is no "~="; write "=" for a definition, or "!=" to compare`)
	}
	return p.file.errorAt(t.Start, "unexpected %s", p.describe(t))
}

// strayDefinition reports "name =" in the middle of a term.
func (p *parser) strayDefinition(name syntax.Token) error {
	if p.innermostOpen(inDefinition) != nil || p.current.Name != "" {
		return p.file.errorAt(name.Start, `missing ";" before the definition of %s`, p.describe(name))
	}
	return p.file.errorAt(name.Start, `missing "let" before the definition of %s`, p.describe(name))
}

func (p *parser) unbound(t syntax.Token, name string) error {
	switch {
	case p.Peek().Kind == syntax.Equals:
		p.last = t
		return p.unexpected(p.Next())
	case p.Peek().Kind == syntax.Illegal: // it may have cut the name short
		return p.illegal(p.Next())
	case p.AtImport(t):
		return p.file.errorAt(t.Start, "an import must be at the top of its file")
	}
	ahead, last := p.Scanner, t
	for ahead.Peek().Kind == syntax.Name {
		last = ahead.Next()
	}
	if dot := ahead.Next(); dot.Kind == syntax.Dot && name != "import" { // the name may be meant as a binder
		p.Scanner, p.last = ahead, last
		return p.unexpected(dot)
	}
	hint := p.nameHint(name)
	e := fault.Error{Kind: fault.Unbound, Message: "unbound name " + p.describe(t) + hint.text, Advice: hint.advice}
	if keywordHint(name) == "" {
		e.Context = p.conditionalAhead()
	}
	return p.file.faultAt(t.Start, e)
}

// notDefinition reports t, which follows "let" or ";" and starts no definition. After it and
// the names on its line comes another token.
func (p *parser) notDefinition(t, after syntax.Token) error {
	switch kind := p.top().kind; {
	case t.Kind == syntax.Name && after.Kind == syntax.Illegal:
		return p.illegal(after)
	case t.Kind == syntax.Name && (kind != inScopeOf || p.hasIn(p.Next())):
		return p.file.errorAt(t.End, `missing "=" after %s`, p.describe(t))
	case kind == inScopeOf && (t.Kind == syntax.Name || t.Kind == syntax.Open || t.Kind == syntax.Lambda):
		return p.file.errorAt(t.Start, `missing "in" before %s`, p.describe(t))
	}
	return p.expected(t, `a definition or "in"`)
}

func (p *parser) sameLine(a, b syntax.Token) bool {
	return p.file.at(a.Start).Line == p.file.at(b.Start).Line
}

// hasIn reports whether the open let finds its "in" at t or later.
func (p *parser) hasIn(t syntax.Token) bool {
	for open := 1; t.Kind != syntax.EOF; t = p.Next() {
		if t.Kind == syntax.Let {
			open++
		} else if t.Kind == syntax.In {
			if open--; open == 0 {
				return true
			}
		}
	}
	return false
}

// noTerm reports that t ends a term that has not begun.
func (p *parser) noTerm(t syntax.Token) error {
	if t.Kind == syntax.EOF && len(p.stack) == 1 && p.current.Name == "" && len(p.Unit.Imported) == 0 {
		return emptySource(p.file)
	}
	if t.Kind == syntax.EOF && (p.top().kind == inBrackets || p.top().kind == inList) {
		return p.mismatched(t)
	}
	if t.Kind == syntax.Close && p.top().kind == inOperator {
		return p.file.errorAt(t.Start, "expected a term, found %s; %s, as in a %v b", p.describe(t), infix, p.top().op)
	}
	return p.expected(t, "a term")
}

// mismatched reports that t does not close the innermost construct.
func (p *parser) mismatched(t syntax.Token) error {
	switch kind := p.top().kind; {
	case kind == inList:
		return p.file.errorAt(int(p.top().start), `this "[" is not closed before %s`, p.describe(t))
	case t.Kind == syntax.Comma && kind == inBrackets:
		return p.file.errorAt(t.Start, `unexpected ","; there are no tuples: write "pair a b" for a pair, and "f a b" to pass two arguments`)
	case t.Kind == syntax.Comma:
		return p.file.errorAt(t.Start, `unexpected ","; it separates the elements of a list, as in [a, b]`)
	case string(p.Text(t)) == "]" && p.innermostOpen(inList) == nil:
		return p.file.errorAt(t.Start, `this "]" closes no "["`)
	case string(p.Text(t)) == ")" && p.innermostOpen(inBrackets) == nil:
		return p.file.errorAt(t.Start, `this ")" closes no "("`)
	case kind == inDefinition:
		// The lets inside the definition are closed, so this one is its own.
		own := p.innermostOpen(inLet)
		if p.stack[len(p.stack)-2].kind == inLetRec {
			own = p.innermostOpen(inLetRec)
		}
		return p.file.errorAt(int(own.start), `this "let" is missing its "in"`)
	case kind == inBrackets && (t.Kind == syntax.EOF || t.Kind == syntax.Close || p.innermostOpen(inDefinition) != nil):
		return p.file.errorAt(int(p.top().start), `this "(" is not closed`)
	}
	return p.file.errorAt(t.Start, `unexpected %s outside the definitions of a "let"`, p.describe(t))
}

func (p *parser) noLeftOperand(t syntax.Token) error {
	if string(p.Text(t)) == "-" {
		if t.Start > 0 && p.Data[t.Start-1] == '<' {
			return p.file.errorAt(t.Start-1, `"<-" defines nothing; write name = term`)
		}
		return p.file.errorAt(t.Start, `"-" has no left operand; write 0 - x to negate x, and -5 with no space`)
	}
	if next := p.Peek().Kind; next == syntax.Equals || next == syntax.Operator { // the notations may explain it
		return p.file.errorAt(t.Start, "%s has no left operand", p.describe(t))
	}
	return p.file.errorAt(t.Start, "%s has no left operand; %s, as in a %s b", p.describe(t), infix, p.Text(t))
}
