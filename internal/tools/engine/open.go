package engine

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
)

// Opened is what a file gives the page.
type Opened struct {
	Source string `json:"source"`
	Input  string `json:"input"`
	Binary bool   `json:"binary"` // the source was written from binary λ-calculus, and needs no option
	NoTerm bool   `json:"noTerm"` // it has only definitions and tests
}

// open turns a file in any format or encoding into text for the editor.
func (j *job) open() error {
	text, ok := frontend.File{Name: j.Name, Data: j.File}.Text()
	if !ok {
		return j.openBinary()
	}
	// The editor would replace bytes that are not UTF-8, and so hide the error that they are.
	if !utf8.Valid(text) {
		if _, err := driver.Bytes(j.Name, j.File).Like(j.source()).Survey(j.budget); err != nil {
			return err
		}
		j.note("A comment in " + j.Name + " is not UTF-8, so some of its characters are lost.")
	}
	j.Source = string(text)
	_, err := j.source().Parse(j.budget, nil)
	j.reply.Opened = &Opened{Source: j.Source, NoTerm: err != nil && j.hint(err) != ""}
	return nil
}

// openBinary writes binary λ-calculus as a term with names. What follows the term is its input.
func (j *job) openBinary() error {
	parsed, err := driver.Bytes(j.Name, j.File).Parse(j.budget, nil)
	if err != nil {
		return err
	}
	input := parsed.Input
	if !utf8.Valid(input) {
		// Nearly any file starts with bits that make a term, as a PDF does.
		if !frontend.HasSourceExtension(j.Name) {
			return fmt.Errorf("%s is not UTF-8 text. Save it as UTF-8, or if it is binary λ-calculus, end its name in .blc8", j.Name)
		}
		j.note("The input that follows the term in " + j.Name + " is not text, so it was left out.")
		input = nil
	}
	var text strings.Builder
	text.WriteString("-- dgoimc: --io " + parsed.Format.IO() + "\n")
	if err := parsed.Write(j.budget.Writer(&text), frontend.Lam); err != nil {
		return err
	}
	j.reply.Opened = &Opened{Source: text.String(), Input: string(input), Binary: true}
	return nil
}
