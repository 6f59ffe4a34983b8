// Package engine answers the playground's requests. Each one holds a whole source and its
// options, so the engine keeps nothing between them, and the page may end it at any time.
// It calls the packages that the commands call, with modest limits, and opens no file.
package engine

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/tools/compare"
	"github.com/dgoim/dgoimc/internal/tools/steps"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// limits hold for each request, from parsing its source to making its reply.
var limits = budget.Limits{Time: 5 * time.Second, Memory: 256 << 20, Output: 256 << 10}

// sourceName is what messages call the editor's text.
const sourceName = "source"

// A Request is the page's state, as web/state.js describes it, and what it asks for.
type Request struct {
	Ask    string // a key of answers
	Source string

	Church, Letters, DeBruijn, Big, NoPrelude, FullLaziness bool

	Print     string // term, shared, whnf, bytes or bits; empty for pretty, unless the source says otherwise
	Arguments string // separated by white space
	Input     string

	Order   steps.Order
	Choices []steps.Choice
	Step    uint64

	Strategy   strategy.Strategy
	MaxNodes   string // of hybrid and mixed; empty for twice the initial graph, and for no limit
	MaxCopy    string
	Pass       string   // names, separated by white space or commas
	PassAt     []uint64 // the steps at which the user has declined a redex
	NormalForm bool
	Frame      string // the fragment of the stepper's address
	Record     uint64 // if it is not 0, that many frames are recorded, however long it takes

	Name string // of the File to open
	File []byte
}

// A Reply has the fields that go with what was asked. After an error it holds what came before.
type Reply struct {
	Error string   `json:"error,omitempty"`
	Limit bool     `json:"limit,omitempty"` // the error is a limit
	Hint  string   `json:"hint,omitempty"`  // in place of an error, if the source has no term yet
	Notes []string `json:"notes,omitempty"`

	// Interim marks what has been found so far. The real reply is still to come.
	Interim bool `json:"interim,omitempty"`

	Problems []Problem    `json:"problems,omitempty"`
	Names    []Definition `json:"names,omitempty"`
	Stated   []string     `json:"stated,omitempty"` // the options that the source sets

	Output string `json:"output,omitempty"`
	Pretty bool   `json:"pretty,omitempty"` // the output is a normal form in pretty notation, and nothing else
	Tests  []Test `json:"tests,omitempty"`

	Steps []Step `json:"steps,omitempty"`
	More  bool   `json:"more,omitempty"` // the reduction goes on after them

	Page string `json:"page,omitempty"` // as dgoimc view writes it
	Cut  *Cut   `json:"cut,omitempty"`

	Costs []compare.Row `json:"costs,omitempty"`
	Plot  string        `json:"plot,omitempty"`

	Opened *Opened `json:"opened,omitempty"`
}

// A job is a request that is being answered.
type job struct {
	Request
	reply  Reply
	budget *budget.Budget

	interim func(Reply) // takes the interim replies, unless it is nil
}

var answers = map[string]func(*job) error{
	"check": (*job).check, "open": (*job).open,
	"result": (*job).result, "glance": (*job).glance, "tests": (*job).tests,
	"steps": (*job).steps, "machine": (*job).machine, "costs": (*job).costs,
}

// Answer does what a request asks.
func Answer(r Request) Reply { return answer(r, limits, nil) }

func answer(r Request, l budget.Limits, interim func(Reply)) Reply {
	do := answers[r.Ask]
	if do == nil {
		return Reply{Error: fmt.Sprintf("the engine has no request called %q", r.Ask)}
	}
	if r.Ask == "machine" && r.Record > 0 {
		l.Time = 0
	}
	j := &job{Request: r, budget: budget.New(context.Background(), l), interim: interim}
	if r.Ask == "check" {
		j.reply.Stated = j.stated()
	}
	if err := do(j); err != nil {
		j.reply.Hint = j.hint(err)
		if j.reply.Hint == "" {
			j.reply.Error, j.reply.Limit = say(err), driver.IsLimit(err)
		}
	}
	return j.reply
}

// AnswerJSON is Answer for a request in JSON. It sends any interim replies, and then the real one.
func AnswerJSON(request []byte, send func([]byte)) {
	reply := func(r Reply) {
		text, _ := json.Marshal(r) // nothing in a Reply can fail
		send(text)
	}
	var r Request
	if err := json.Unmarshal(request, &r); err != nil {
		reply(Reply{Error: "the engine cannot read the request: " + err.Error()})
		return
	}
	reply(answer(r, limits, reply))
}

func (j *job) note(text string) {
	const mostNotes = 20
	if len(j.reply.Notes) < mostNotes {
		j.reply.Notes = append(j.reply.Notes, text)
	}
}

// source returns the editor's text, to be read as the options say.
func (j *job) source() driver.Source {
	s := driver.Text(sourceName, j.Source)
	s.Words = words
	s.Confined, s.NoPrelude, s.FullLaziness = true, j.NoPrelude, j.FullLaziness
	for flag, set := range map[string]bool{"--numerals=church": j.Church, "--letters": j.Letters, "--from=debruijn": j.DeBruijn, "--integers=big": j.Big} {
		if set {
			s.Flags = append(s.Flags, flag)
		}
	}
	return s
}

// runOptions returns the flags that all runs have.
func (j *job) runOptions() launch.Options {
	o := launch.Options{MaxMemory: j.budget.Memory, MaxOutput: j.budget.Output, Arguments: strings.Fields(j.Arguments)}
	if o.Shared, o.WHNF = j.Print == "shared", j.Print == "whnf"; !o.Shared && !o.WHNF {
		o.IO = j.Print
	}
	return o
}
