package frontend

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file warns of what has a meaning, but most likely not the one that was meant.
// Only the first such place of a text gets a note.

func (p *parser) note(t syntax.Token, format string, args ...any) {
	if !p.noted {
		p.source.Notes = append(p.source.Notes, p.file.label(p.file.place(t.Start))+": "+fmt.Sprintf(format, args...))
	}
	p.noted = true
}

// noteConstant looks only at the first few free variables, since each takes a walk through the stack.
func (p *parser) noteConstant(t syntax.Token, name uint32) {
	const most = 10
	if _, seen := p.free[name]; seen || len(p.free) >= most || p.noted {
		return
	}
	// A short name is near to all others, and is most likely meant as a constant.
	text := p.term.Names[name]
	hint := cmp.Or(keywordHint(text), p.runTogether(text), p.definedLater(text))
	if hint == "" && len(text) > 4 {
		hint = p.nameHint(text)
	}
	if hint != "" {
		p.note(t, "%s is free%s", p.describe(t), hint)
	}
}

// noteBinder is given a λ's first name, how many more follow, and whether a dot does.
func (p *parser) noteBinder(sign, first syntax.Token, more int, dotted bool) {
	switch name := p.Text(first); {
	case string(name) == "lambda" && more > 0 && sign.End == first.Start:
		p.note(sign, `"\lambda" binds a variable called lambda; write \x.x for \lambda x.x`)
	case dotted && more == 0 && runsTogether(name):
		p.note(sign, `"λ%s" binds one name: write "λ%s." for several binders, or give --letters`, name, strings.Join(strings.Split(string(name), ""), " "))
	case !dotted && name[0] <= '9' && (p.Data[sign.Start] != '\\' || sign.End < first.Start) && ground.IsNumeral(string(name)):
		p.note(sign, `this λ binds %s as a name; for indices, give --from debruijn`, p.describe(first))
	}
}

// noteJoinedLines is given a token that starts a line, and may go on with an application.
func (p *parser) noteJoinedLines(t syntax.Token) {
	starts := t.Kind == syntax.Name || t.Kind == syntax.Open || t.Kind == syntax.Lambda
	if starts && len(p.stack) < 10 && p.Unit.Form == syntax.Whole && !slices.ContainsFunc(p.stack[1:], func(f frame) bool { return f.kind != inLambda }) {
		p.note(t, "this line goes on with the one before, as one application; to run a term on each line, use dgoimc eval --lines")
	}
}

// noteHidden is given the name of a definition, which its let may have taken from the prelude already.
func (p *parser) noteHidden(name syntax.Token) {
	if p.noted || p.current.users != nil || len(p.current.uses) == 0 {
		return
	}
	if e := p.entries[inPrelude(string(p.Text(name)))]; e != nil && p.top().kind == inScopeOf {
		start := p.file.pos(int(p.innermostOpen(inLet).start))
		if i := slices.IndexFunc(e.users, func(u user) bool { return u.pos > start && u.pos < p.file.pos(name.Start) }); i >= 0 {
			p.note(syntax.Token{Start: int(e.users[i].pos - p.file.base)},
				`%s is the prelude's here, and not that of line %d: a "let" does not see its later definitions, but a "let rec" does`,
				p.describe(name), p.file.place(name.Start).line)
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
