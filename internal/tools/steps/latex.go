package steps

import (
	"bufio"
	"fmt"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/dgoim/dgoimc/internal/rewrite/named"
)

// TeX breaks neither the rows nor the pages of an align* unless it is told where, so
// this file measures the terms. Widths are in points, in Computer Modern at 10 points.
const (
	rowWidth = 310 // the article class has 345 for the text, and the arrows take the rest

	rowsKeptTogether = 10  // a page may break after any later row
	rowsInBlock      = 300 // TeX holds a whole align* in its memory, so then another starts
)

// A latexWriter writes a reduction as an align* that needs only pdfTeX and amsmath.
type latexWriter struct {
	out   *bufio.Writer
	rows  int     // that have been started
	width float64 // of the present row, without word
	word  []atom  // what has come since the last good place to break the row
}

// An atom is a piece of TeX that is never split between rows.
type atom struct {
	tex   string
	width float64
}

var arrows = map[Rule]string{Beta: `\to_\beta{} `, Eta: `\to_\eta{} `, Unfold: "={} ", Operator: `\to_\delta{} `, Substitute: "={} "}

// symbols has the tokens that are neither names nor integers, by their plain text.
var symbols = map[string]atom{
	`\`: {`\lambda `, 5.9}, ".": {".", 2.8}, " ": {`\;`, 2.8}, "(": {"(", 3.9}, ")": {")", 3.9},
	"let ": {`\mathbf{let}\ `, 17}, " in ": {`\ \mathbf{in}\ `, 17},
	" * ": {` \times `, 13}, " % ": {` \bmod `, 25}, " == ": {" = ", 14},
	" != ": {` \neq `, 14}, " <= ": {` \leq `, 14}, " >= ": {` \geq `, 14},
}

// term writes the term that a rule has led to, in as many rows as it needs.
func (w *latexWriter) term(rule Rule, tokens iter.Seq[named.Token]) {
	w.startRow(arrows[rule])
	for token := range tokens {
		switch token.Kind {
		case named.Name:
			w.name(token.Text)
		case named.Digits:
			for _, digit := range token.Text {
				w.add(atom{string(digit), runeWidth(digit)})
			}
		case named.Symbol:
			symbol, ok := symbols[token.Text]
			if !ok {
				symbol = atom{token.Text, 14}
			}
			if w.add(symbol); token.Text == "." || token.Text[0] == ' ' {
				w.endWord()
			}
		}
	}
	w.endWord()
}

// end closes the align*, if one is open.
func (w *latexWriter) end() {
	if w.rows > 0 {
		w.out.WriteString("\n\\end{align*}\n")
	}
}

func (w *latexWriter) startRow(arrow string) {
	switch {
	case w.rows%rowsInBlock == 0:
		w.end()
		w.out.WriteString("\\begin{align*}\n")
	case w.rows < rowsKeptTogether:
		w.out.WriteString(" \\\\\n")
	default:
		w.out.WriteString(" \\displaybreak[0]\\\\\n")
	}
	w.out.WriteString("  " + arrow + "& ")
	w.rows, w.width = w.rows+1, 0
}

func (w *latexWriter) add(a atom) {
	const longest = 12 // atoms; a run of brackets or digits may be longer than a row
	if w.word = append(w.word, a); len(w.word) == longest || a.width > rowWidth/longest {
		w.endWord()
	}
}

// endWord writes the pending atoms, on a new and indented row if they do not fit.
func (w *latexWriter) endWord() {
	var width float64
	for _, a := range w.word {
		width += a.width
	}
	if w.width > 0 && w.width+width > rowWidth {
		w.startRow("")
		w.out.WriteString(`\quad `)
		w.width = 10
	}
	for _, a := range w.word {
		w.out.WriteString(a.tex)
	}
	w.width, w.word = w.width+width, w.word[:0]
}

// name adds a name. One of several letters is set as a word, in pieces if it is very long.
func (w *latexWriter) name(name string) {
	const longest = 100 // points
	isWord := utf8.RuneCountInString(strings.TrimRight(name, "'")) > 1
	var piece atom
	for i, r := range name {
		letter := letterOf(r)
		piece = atom{piece.tex + letter.tex, piece.width + letter.width}
		if piece.width < longest && i+utf8.RuneLen(r) < len(name) {
			continue
		}
		if isWord {
			piece.tex = `\mathit{` + piece.tex + "}"
		}
		w.add(piece)
		piece = atom{}
	}
}

// greek has TeX's names for the letters that do not look like Latin ones.
var greek = map[rune]string{
	'α': "alpha", 'β': "beta", 'γ': "gamma", 'δ': "delta", 'ε': "varepsilon", 'ϵ': "epsilon", 'ζ': "zeta", 'η': "eta",
	'θ': "theta", 'ϑ': "vartheta", 'ι': "iota", 'κ': "kappa", 'μ': "mu", 'µ': "mu", 'ν': "nu", 'ξ': "xi", 'π': "pi",
	'ρ': "rho", 'σ': "sigma", 'ς': "varsigma", 'τ': "tau", 'υ': "upsilon", 'φ': "varphi", 'ϕ': "phi", 'χ': "chi",
	'ψ': "psi", 'ω': "omega", 'Γ': "Gamma", 'Δ': "Delta", 'Θ': "Theta", 'Λ': "Lambda", 'Ξ': "Xi", 'Π': "Pi",
	'Σ': "Sigma", 'Υ': "Upsilon", 'Φ': "Phi", 'Ψ': "Psi", 'Ω': "Omega",
}

// accents has TeX's names for Unicode's combining marks.
var accents = map[rune]string{
	'\u0300': "grave", '\u0301': "acute", '\u0302': "hat", '\u0303': "tilde", '\u0304': "bar",
	'\u0306': "breve", '\u0307': "dot", '\u0308': "ddot", '\u030a': "mathring", '\u030c': "check",
}

// others are the remaining characters that TeX's own fonts have.
var others = map[rune]string{
	'_': `\_`, '#': `\#`, '-': `\text{-}`, 'ß': `\textit{\ss}`, 'ø': `\textit{\o}`, 'Ø': `\textit{\O}`,
	'æ': `\textit{\ae}`, 'Æ': `\textit{\AE}`, 'œ': `\textit{\oe}`, 'Œ': `\textit{\OE}`, 'ł': `\textit{\l}`, 'Ł': `\textit{\L}`,
	'ç': `\textit{\c{c}}`, 'Ç': `\textit{\c{C}}`,
}

// letterOf spells one character of a name in ASCII. One that TeX's own fonts do not have is
// shown by its code point, so that different names stay different.
func letterOf(r rune) atom {
	parts := []rune(norm.NFD.String(string(r)))
	switch {
	case r == '\'' || r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r)):
		return atom{string(r), runeWidth(r)}
	case greek[r] != "":
		return atom{`{\` + greek[r] + "}", runeWidth(r)}
	case others[r] != "":
		return atom{others[r], runeWidth(r)}
	case '₀' <= r && r <= '₉':
		return atom{fmt.Sprintf("{}_{%d}", r-'₀'), 4.6}
	case len(parts) == 2 && accents[parts[1]] != "":
		base := letterOf(parts[0])
		return atom{`\` + accents[parts[1]] + "{" + base.tex + "}", base.width}
	}
	code := fmt.Sprintf("%U", r)
	return atom{`\texttt{[` + code + "]}", 5.25 * float64(len(code)+2)}
}

// runeWidth is at least the width of a character, and not much more.
func runeWidth(r rune) float64 {
	switch {
	case r == '\'':
		return 2.9
	case strings.ContainsRune("MWŒÆ", r):
		return 11
	case unicode.IsUpper(r) || strings.ContainsRune("mwæœ-#", r):
		return 9.2
	case unicode.IsDigit(r):
		return 5.2
	case r < utf8.RuneSelf:
		return 6.1
	}
	return 6.9
}
