package engine

import (
	"github.com/dgoim/dgoimc/internal/tools/editor"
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

// check lists the problems of the source, and the names that it need not define.
func (j *job) check() error {
	d, err := editor.Open(j.budget, j.source())
	if err != nil {
		return err
	}
	for _, c := range d.Builtins() {
		j.reply.Names = append(j.reply.Names, Definition{c.Name, c.Text})
	}
	problems, err := d.Problems()
	for _, p := range problems {
		at := d.Places().At(p.Start)
		// The page runs an unbound name as a constant, so it does not mark that as an error.
		j.reply.Problems = append(j.reply.Problems, Problem{at.Line, at.Col, p.Message, p.Check == "syntax"})
	}
	return err
}
