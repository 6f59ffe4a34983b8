package engine

import (
	"strings"

	"github.com/dgoim/dgoimc/frontend"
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
