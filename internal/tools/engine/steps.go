package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/internal/tools/steps"
	"github.com/dgoim/dgoimc/internal/tools/view/diagram"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
)

const (
	pageOfSteps = 25     // as in web/steps.js
	mostSteps   = 10_000 // of a reduction
	mostTokens  = 4_000  // that are shown of one term
	mostDrawn   = 2_000  // nodes in one diagram

	betweenInterims = 400 * time.Millisecond
)

// In a term's text these control characters stand around each redex.
const openRedex, closeRedex = "\x02", "\x03"

// A Step is one term of a reduction.
type Step struct {
	Step    uint64     `json:"step"`
	Rule    steps.Rule `json:"rule"` // that led here
	Term    string     `json:"term"`
	Next    int        `json:"next"` // which redex is next, counting from 0; or -1 in a normal form
	Chosen  bool       `json:"chosen,omitempty"`
	Diagram string     `json:"diagram,omitempty"`
}

var errPageFull = errors.New("the page is full")

// steps lists the page of the reduction that holds j.Step, or the last if it ends before that.
// On the way it lists a page now and then as an interim reply, for a user who stops waiting.
func (j *job) steps() error {
	parsed, err := j.source().Parse(j.budget, j.note)
	if err != nil {
		return err
	}
	first, reached := j.Step-j.Step%pageOfSteps, uint64(0)
	var due time.Time // of the next interim page
	err = steps.Explore(j.budget, parsed, j.Order, j.Choices, func(s steps.State) error {
		switch {
		case s.Step > mostSteps:
			return gear.Limit(fault.Error{Message: fmt.Sprintf("step limit of %d reached", mostSteps), Advice: fault.RaiseSteps})
		case s.Step == first+pageOfSteps:
			return errPageFull
		}
		reached = s.Step
		startsPage := s.Step%pageOfSteps == 0
		if startsPage && len(j.reply.Steps) > 0 {
			j.interim(Reply{Interim: true, Steps: j.reply.Steps, More: true})
			j.reply.Steps, due = nil, time.Now().Add(betweenInterims)
		}
		if s.Step >= first || len(j.reply.Steps) > 0 || startsPage && j.interim != nil && time.Now().After(due) {
			return j.addStep(s)
		}
		return nil
	})
	if j.reply.More = err == errPageFull; j.reply.More {
		return nil
	} else if len(j.reply.Steps) == 0 && reached < first && j.budget.Poll() == nil {
		j.Step, j.reply.Notes = reached, nil
		return j.steps()
	}
	return err
}

func (j *job) addStep(s steps.State) error {
	step, nodes := Step{Step: s.Step, Rule: s.Rule, Term: marked(s), Next: slices.Index(s.Redexes, s.Next), Chosen: s.Chosen}, 0
	if _, err := j.budget.Aside().Spend(len(step.Term)); err != nil { // an integer is one token, of any length
		return err
	}
	if s.Term.Walk(func(*named.Term) { nodes++ }); nodes <= mostDrawn {
		svg, err := diagram.SVG(j.budget, s.Term, s.Next)
		if err != nil {
			return err
		}
		step.Diagram = string(svg)
	}
	j.reply.Steps = append(j.reply.Steps, step)
	return nil
}

var marks = map[named.TokenKind]string{named.MarkStart: openRedex, named.MarkEnd: closeRedex}

// marked returns the text of a term with its redexes marked. A long one is cut short.
func marked(s steps.State) string {
	isRedex := map[*named.Term]bool{}
	for _, redex := range s.Redexes {
		isRedex[redex] = true
	}
	var text strings.Builder
	tokens := 0
	for token := range s.Term.Marked(func(t *named.Term) bool { return isRedex[t] }) {
		if tokens++; tokens > mostTokens {
			return text.String() + " …"
		}
		text.WriteString(token.Text + marks[token.Kind])
	}
	return text.String()
}
