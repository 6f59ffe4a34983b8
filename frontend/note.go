package frontend

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file warns of text that is valid, but probably does not mean what its author meant.
// Only the first such place of a text gets a note.

func (p *parser) note(t syntax.Token, format string, args ...any) {
	p.advise(t, fmt.Sprintf(format, args...), "")
}

// advise is note for a message with advice.
func (p *parser) advise(t syntax.Token, message string, advice fault.Advice) {
	if !p.noted {
		w := fault.At(fault.Warning, p.file.at(t.Start), "%s", message)
		w.Advice = advice
		p.source.Warnings = append(p.source.Warnings, w)
	}
	p.noted = true
}

// noteConstant warns of a free variable that looks like a mistake. It examines only the first
// few, since each takes a walk through the stack and the rest of the text.
func (p *parser) noteConstant(t syntax.Token, name uint32) {
	const most = 10
	text := p.term.Names[name]
	_, seen := p.free[name]
	if text == "then" && !seen { // the condition before it may have had a note of its own
		p.noted = false
	} else if seen || len(p.free) >= most || p.noted {
		return
	}
	// A short name is near to all others, and is most likely meant as a constant.
	together, lambda := p.runTogether(text)
	if lambda != nil && lambda.joined {
		p.noteSeveralBinders(lambda)
		return
	}
	hint := cmp.Or(advised{text: keywordHint(text)}, together, advised{text: p.definedLater(text)})
	if hint == (advised{}) && len(text) > 4 {
		hint = p.nameHint(text)
	}
	if hint != (advised{}) {
		p.advise(t, p.describe(t)+" is free"+hint.text, hint.advice)
	}
}

// noteBinder warns of a λ that is written as in another notation. It is given the λ's first
// name, how many more follow, and whether a dot ends them.
func (p *parser) noteBinder(sign, first syntax.Token, more int, dotted bool) {
	switch name := p.Text(first); {
	case string(name) == "lambda" && more > 0 && sign.End == first.Start:
		p.note(sign, `"\lambda" binds a variable called lambda; write \x.x for \lambda x.x`)
	case dotted && more == 0:
		p.top().joined = runsTogether(name)
	case !dotted && name[0] <= '9' && (p.Data[sign.Start] != '\\' || sign.End < first.Start) && ground.IsNumeral(string(name)):
		p.advise(sign, "this λ binds "+p.describe(first)+" as a name", fault.Indices)
	}
}

// noteJoinedBinder is given a finished λ that binds a name like xy. If the body uses that
// name, it is probably meant as one, but λxy.xy is more likely the textbooks' λx.λy.x y.
func (p *parser) noteJoinedBinder(f *frame, body term.Ref) {
	if !p.used[f.binder] || p.term.Nodes[body].Kind == term.Var {
		p.noteSeveralBinders(f)
	}
}

func (p *parser) noteSeveralBinders(f *frame) {
	p.advise(syntax.Token{Start: int(f.start)}, severalBinders(p.term.Names[p.term.Binders[f.binder]]), fault.Letters)
}

const squareBrackets = "square brackets make a list, and round ones group"

// noteGrouping is given a list that has just ended with its only element. It warns if that is a λ or an
// application and the list is applied to something, since some tools group with square brackets.
func (p *parser) noteGrouping(list *frame, element term.Ref) {
	if kind := p.term.Nodes[element].Kind; list.left != none || kind != term.Lam && kind != term.App {
		return
	}
	if first := p.meter.scan(p.Unit, int(list.start)+1, len(p.Data)).Peek(); first.Kind == syntax.String || first.Kind == syntax.Byte {
		return
	}
	if startsOperand(p.Peek()) {
		p.note(syntax.Token{Start: int(list.start)}, "this list is applied as a function; %s", squareBrackets)
		p.listApplied = true
	}
}

func startsOperand(t syntax.Token) bool {
	return t.Kind == syntax.Name || t.Kind == syntax.Open || t.Kind == syntax.Lambda
}

// noteParameter warns of a numeral among a definition's parameters.
func (p *parser) noteParameter(t syntax.Token) {
	if name := p.Text(t); name[0] <= '9' && !p.noted && ground.IsNumeral(string(name)) {
		p.note(t, "a definition has no cases, so %s only names a parameter; %s", p.describe(t), caseAdvice(p.within[len(p.within)-1], string(name)))
	}
}

// noteJoinedLines is given a token that starts a line and continues an application. It
// warns if the line is indented no further than the first, since it looks like a new term.
func (p *parser) noteJoinedLines(t syntax.Token) {
	if startsOperand(t) && len(p.stack) < 10 && p.Unit.Form == syntax.Whole && p.Indent() <= p.indent && !slices.ContainsFunc(p.stack[1:], func(f frame) bool { return f.kind != inLambda }) {
		p.advise(t, "this line goes on with the one before, as one application", fault.EachLine)
	}
}

// noteHidden is given the name of a definition in a let. It warns if an earlier definition of
// that let used the name, and so got the prelude's.
func (p *parser) noteHidden(name syntax.Token) {
	if p.noted || p.current.users != nil || len(p.current.uses) == 0 {
		return
	}
	if e := p.entries[inPrelude(string(p.Text(name)))]; e != nil && p.top().kind == inScopeOf {
		start := p.file.pos(p.lets[len(p.lets)-1].start)
		if i := slices.IndexFunc(e.users, func(u user) bool { return u.pos > start && u.pos < p.file.pos(name.Start) }); i >= 0 {
			p.note(syntax.Token{Start: int(e.users[i].pos - p.file.base)},
				`%s is the prelude's here, and not that of line %d: a "let" does not see its later definitions, but a "let rec" does`,
				p.describe(name), p.file.at(name.Start).Line)
		}
	}
}

// runsTogether reports whether a name is letters that textbooks bind in a row.
func runsTogether(name []byte) bool {
	switch string(name) {
	case "ab", "abc", "fg", "fgx", "fx", "mn", "pq", "xy", "xyz":
		return true
	}
	return false
}
