package suite

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// claim makes a test of a comment.
func (s *scope) claim(c syntax.Claim) Test {
	var words []string
	if c.Fails {
		words = append(words, "fails:")
	}
	for _, line := range c.Lines {
		words = append(words, strings.TrimSpace(string(s.Text[line.Start:line.End])))
	}
	var t Test
	t.Result = Result{File: s.Name, Line: lineOf(s.Unit, c.Lines[0].Start), Test: clip(strings.TrimSpace(strings.Join(words, " ")))}
	t.check = func(b *budget.Budget, r *Result) error {
		sides := s.sides(c)
		for i, side := range sides {
			if i > 1 || i > 0 && c.Fails {
				return errorAt(s.Unit, side.start-1, `unexpected "="; a test is "test: A = B", "test: A" or "test fails: A"`)
			}
			if err := s.checkClosed(b, side); err != nil {
				return err
			}
		}
		r.evaluated = &evaluation{scope: s, sides: sources(sides), fails: c.Fails}
		if c.Fails {
			return fails(b, sides[0].Source, r)
		}
		return holds(b, sources(sides), driver.Comparison{Eta: s.Rules.Eta}, r)
	}
	return t
}

func sources(phrases []phrase) (all []driver.Source) {
	for _, p := range phrases {
		all = append(all, p.Source)
	}
	return all
}

func (s *scope) sides(c syntax.Claim) (sides []phrase) {
	for _, side := range s.Sides(c) {
		sides = append(sides, s.phrase(s.Unit, s.Text, side...))
	}
	return sides
}

// checkClosed returns an error unless a side is a term whose names are all defined.
func (s *scope) checkClosed(b *budget.Budget, side phrase) error {
	parsed, err := s.parse(b, side)
	if err != nil {
		return err
	}
	for n := range parsed.Term.Needed {
		if n.Kind == term.Free && s.lacks(parsed, n) {
			return unanswered(parsed, n)
		} else if n.Kind == term.Free {
			// Convert takes only closed terms, so it gives the parser's message, with a hint.
			return cmp.Or(driver.Convert(b, io.Discard, side.Source, frontend.Lam, nil), parsed.ErrorAt(n.Pos, "unbound name"))
		}
	}
	return nil
}

var trueTerm = driver.Text("<true>", `\x y.x`)

// holds compares two sides, or a single one with true.
func holds(b *budget.Budget, sides []driver.Source, how driver.Comparison, r *Result) error {
	both := append(slices.Clip(sides), trueTerm)
	d, err := driver.Equal(b, both[0], both[1], how)
	if d == nil {
		return err
	}
	left, leftShown := show(b, sides[0])
	right, rightShown := "true", true
	if len(sides) > 1 {
		right, rightShown = show(b, sides[1])
	}
	if right == "true" {
		left = asBoolean(b, sides[0], left)
	} else if left == "true" {
		right = asBoolean(b, sides[1], right)
	}
	// Where the sides do not show the difference, the place where they part does.
	if r.Status, r.Left, r.Right = Fail, left, right; !leftShown || !rightShown || left == right {
		r.Message = clip("they part at " + d.Place + ", where the left has " + d.Left + " and the right has " + d.Right)
	}
	return nil
}

// asBoolean returns "false" for a side that is shown as the Church numeral 0, which is the same term.
func asBoolean(b *budget.Budget, side driver.Source, shown string) string {
	if shown != "0" {
		return shown
	}
	if d, err := driver.Equal(b, side, driver.Text("<false>", `\x y.y`), driver.Comparison{}); d != nil || err != nil {
		return shown
	}
	return "false"
}

// fails checks that the way to a term's normal form ends in an error.
func fails(b *budget.Budget, s driver.Source, r *Result) error {
	switch err := driver.Eval(b, s, driver.Evaluation{Options: launch.Options{IO: "term"}}); {
	case err == nil:
		r.Status, r.Right = Fail, "an error"
		r.Left, _ = show(b, s)
	case driver.IsLimit(err), fault.Of(err).Kind == fault.Internal:
		return err
	case b.Poll() != nil: // the error may be the term's own or the caller's interrupt, so there is no verdict
		return b.Poll()
	}
	return nil
}

// show returns the normal form of a side in pretty form, and whether all of it is there.
// The verdict is known by now, so it does not spend long on a side that may have none.
func show(b *budget.Budget, s driver.Source) (text string, whole bool) {
	var out strings.Builder
	brief := b.Part(budget.Limits{Time: time.Second, Memory: b.Memory, Output: longestText})
	err := driver.Eval(brief, s, driver.Evaluation{Options: launch.Options{As: "pretty"}, Streams: launch.Streams{Out: &out}, ExactFirst: true})
	switch text = strings.ToValidUTF8(strings.TrimSpace(out.String()), ""); {
	case err == nil:
		return text, true
	case text != "":
		return text + "…", false
	case driver.IsLimit(err):
		return "(too long to show, or endless)", false
	}
	return clip("(an error: " + fault.Of(err).Line(s.Words) + ")"), false
}
