package frontend

import (
	"regexp"
	"strings"
	"sync"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// This file recognises the notation of other tools on the line of an error.

const (
	// caret stands in a pattern for the place of the error.
	caret = "‸"
	// sign matches a character that belongs to no token.
	sign = `[$&|!?^~:]|[^\x00-\x7f\pL\pN→]`
	// lambdaWords are what other languages write for a λ.
	lambdaWords = `lambda|lam|fun|fn`

	notInName = `a name cannot have "$1": it is made of letters, digits, _ and ', and after the first of those also ?`
	noComment = `starts no comment; a comment follows --, # or //, or stands inside {- -}, /* */ or (* *)`
	infix     = `an operator goes between its operands`
	reduction = `this looks like a written reduction`
)

// notations lists patterns for the line of an error, and the first that matches gives its cause. A pattern
// with a caret is sure of the place, so its cause replaces the parser's message. Any other adds to it.
var notations = []struct{ pattern, cause string }{
	{`‸/-|^\s*/‸-|/‸-(\s|.*-/)`, `"/-" ` + noComment},
	{`^\s*(‸<|<‸)!--`, `"<!--" ` + noComment},
	{`^\s*(‸%+\s+[^\s=:]|%‸%)`, `"%" ` + noComment},
	{`(?:^|\s)where\s[\pL\pN_' ]*‸([\pL\pN_'?]*\s*:?=|\{)`, noWhere},
	{`[\pL\pN]‸(::)(\pL|\s*$)`, notInName},
	{`^\s*((let|def)\s+)?\(?([-+*/%<>&|!^~$]+=?|==)\)?\s+:?=[^=>]`, `an operator cannot be defined; give "$3" a name made of letters`},
	{`[\\λ]\s*\(?\pL[\pL\d_' ]*(:[^.=)]*[^.=)\s])\s*\)?\s*(\.|=>)`, `terms have no types; leave out "$1"`},
	{`[\\λ]\s*\pL[\pL\d_' ]*[:,]`, `the names of a λ end with "."`},
	{`^\s*(let|def)\s*\(\pL+\)`, `a definition has no attributes; write name = term`},
	{`^\s*((let|def)\s+)?\pL[\pL\d_' ]* (\([^()=\\λ]*\)|\[[^\]=]*\])[\pL\d_' ]*=[^=>]`, `a definition has no cases or patterns: its parameters are plain names`},
	{`^\s*(let|def)\s+#`, `"#" starts a comment, so a name cannot have it`},
	{`\s\$\s`, `there is no "$$"; put brackets around what follows it`},
	{`\[(def|let)`, `write a definition as name = term`},
	{`^\s*\pL[\pL\d_']*\s*(::?\s*[^=:\s].*)$`, `terms have no types; leave out "$1"`},
	{`λ\.?\s*λ|\\\.?\s*\\|[\\λ]\s*\.\s*\(*\d`, nameless},
	{`\((define|lambda)\s`, `this is Lisp; write name = \x.body`},
	{`(?:^|[^\pL\d_\\])(` + lambdaWords + `)\s+\pL[\pL\d ]*(\.|:|->|=>)`, `"$1" is no keyword; write \x.body`},
	{`[%^&]\pL+\s*\.`, `a λ is written "\" or "λ"`},
	{`^\s*(define|Define|DEF|var|val|const)\s`, `"$1" is no keyword; write name = term`},
	{`^\s*:\pL+`, `a file cannot hold the commands of a REPL`},
	{`\(\pL[\pL\d_', ]*\)\s*[=-]>`, `write a function as \x y.body`},
	{`^\s*(==‸>|‸~>|‸[⇒⟶↠])`, reduction},
	{`‸\(\*.*\)|\S\s*‸\(\*\s*\S+\s*$`, `"(*" starts a comment, which is not closed; to multiply, write a * b: ` + infix},
	{`\(‸-\s+[\pL\pN]+\s+[\pL\pN(]`, `"-" has no left operand; ` + infix + `, as in a - b, or 0 - x to negate x`},
	{`[\\λ]\s*‸([-+*/%<>])`, notInName},
	{`[\\λ][\pL\pN_' ]*‸(` + sign + `)[\pL\pN_' ]*(\.|[=-]>|→)`, notInName},
	{`^\s*(?:(?:let|def)\s+)?[\pL\pN_' ]*‸(` + sign + `)\S*[\pL\pN_' ]*\s:?=[^=]`, notInName},
	{`^\s*(?:(?:let|def)\s+)?[\pL\pN_']+‸(\.)[\pL\pN_'. ]+:?=[^=]`, notInName},
	{`\p{Lu}\p{Ll}{2,}‸(\.)\pL`, notInName},
	{`[\pL\pN]‸(!)(\s|\)|$)`, notInName},
	{`‸&`, `unexpected character '&'; write "and p q"`},
	{`‸\|`, `unexpected character '|'; write "or p q"`},
	{`‸!`, `unexpected character '!'; write "not p", or "!="`},
	{`[\pL\pN]‸(` + sign + `)`, notInName},
	{`‸(` + sign + `)\pL`, notInName},
	{`‸\{([^-]|$)`, `unexpected character '{'; round brackets group, and {- -} go around a comment`},
}

// patterns are those of the notations. A tolerant reading may explain thousands of errors.
var patterns = sync.OnceValue(func() (all []*regexp.Regexp) {
	for _, n := range notations {
		all = append(all, regexp.MustCompile(n.pattern))
	}
	return all
})

const nameless = "a λ has no name here"

// explained gives an error the cause that the notations have for its line.
func (p *parser) explained(err error) error {
	e, ok := err.(*Error)
	if !ok || e.parts.Kind == fault.Unbound && !strings.ContainsAny(e.parts.Excerpt, ".:") {
		return err
	}
	before, after := syntax.Around(p.file.data, e.offset)
	t := p.meter.scan(p.Unit, e.offset, len(p.Unit.Code)).Peek()
	hinted := t.Kind == syntax.Illegal && characterHint(p.Unit.Code[t.Start:t.End]) != ""
	for i, n := range notations {
		line := before + after
		placed := strings.Contains(n.pattern, caret)
		if placed {
			line = before + caret + after
		}
		if placed && hinted || p.Unit.DeBruijn && n.cause == nameless {
			continue
		}
		pattern := patterns()[i]
		m := pattern.FindStringSubmatchIndex(line)
		if m == nil {
			continue
		}
		parts, cause := e.parts, string(pattern.ExpandString(nil, n.cause, line, m))
		switch {
		case n.cause == reduction:
			parts = fault.Error{Message: cause, Advice: fault.TestSteps}
		case placed:
			parts = fault.Error{Message: cause}
		case n.cause == nameless:
			parts = fault.Error{Message: e.Message + "; " + cause, Advice: fault.NoNames}
		default:
			parts.Context += "; " + cause
		}
		return p.file.faultAt(e.offset, parts)
	}
	return e
}
