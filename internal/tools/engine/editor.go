package engine

import (
	"strings"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/tools/vet"
)

// A Problem is an error or a warning for the editor to underline.
type Problem struct {
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
	Error   bool   `json:"error,omitempty"`
}

// A Definition is a name that the editor can complete, and what it stands for.
type Definition struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

const mostProblems = 100

var effects = []Definition{
	{"print", "x k"}, {"printInline", "x k"}, {"debugPrint", "x k"}, {"read", "k"}, {"readLine", "end k"},
	{"get", "k"}, {"set", "v k"}, {"choose", "a b"}, {"failWith", "text"},
}

// check lists vet's findings, and the names that the source need not define.
func (j *job) check() error {
	j.reply.Names = append(j.reply.Names, effects...)
	if d, _ := j.survey(); !d.NoPrelude {
		for _, d := range frontend.Prelude() {
			j.reply.Names = append(j.reply.Names, Definition{d.Name, strings.Join(strings.Fields(d.Text), " ")})
		}
	}
	findings, err := vet.Check(j.budget, j.source())
	for _, f := range findings[:min(len(findings), mostProblems)] {
		j.reply.Problems = append(j.reply.Problems, Problem{f.Line, f.Column, f.Message, f.Check == "syntax"})
	}
	return err
}

// Opened is the part of the page's state that a file gives.
type Opened struct {
	Source string `json:"source"`
	Input  string `json:"input"`
}

// open turns a file in any format or encoding into text for the editor. Binary λ-calculus
// becomes a term with names, and the input that follows it goes in the box for input.
func (j *job) open() error {
	if text, ok := (frontend.File{Name: j.Name, Data: j.File}).Text(); ok {
		j.reply.Opened = &Opened{Source: string(text)}
		return nil
	}
	parsed, err := driver.Bytes(j.Name, j.File).Parse(j.budget, nil)
	if err != nil {
		return err
	}
	var text strings.Builder
	text.WriteString("-- dgoimc: --io " + parsed.Format.IO() + "\n")
	if err := parsed.Write(j.budget.Writer(&text), frontend.Lam); err != nil {
		return err
	}
	if j.reply.Opened = (&Opened{Source: text.String()}); utf8.Valid(parsed.Input) {
		j.reply.Opened.Input = string(parsed.Input)
	} else {
		j.note("The input that follows the term in " + j.Name + " is not text, so it was left out.")
	}
	return nil
}
