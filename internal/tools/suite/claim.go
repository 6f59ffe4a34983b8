package suite

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// claim makes a test of a comment.
func (f *file) claim(c syntax.Claim) Test {
	var words []string
	if c.Fails {
		words = append(words, "fails:")
	}
	for _, line := range c.Lines {
		words = append(words, strings.TrimSpace(string(f.Text[line.Start:line.End])))
	}
	place := Result{File: f.Name, Line: f.lineOf(c.Lines[0].Start), Test: clip(strings.TrimSpace(strings.Join(words, " ")))}
	return Test{place, func(b *budget.Budget, r *Result) error {
		var sides []compiler.Source
		for i, side := range f.sides(c.Lines) {
			if i > 1 || i > 0 && c.Fails {
				return f.errorAt(side[0].Start-1, `unexpected "="; a test is "test: A = B", "test: A" or "test fails: A"`)
			}
			sides = append(sides, f.source(f.Text, side...))
			if err := f.checkClosed(b, sides[i], side[0].Start); err != nil {
				return err
			}
		}
		if c.Fails {
			return fails(b, sides[0], r)
		}
		return holds(b, sides, r)
	}}
}

// sides splits the lines of a test at each "=" that belongs to no let.
func (f *file) sides(lines []syntax.Span) (sides [][]syntax.Span) {
	var side []syntax.Span
	open := 0
	for _, line := range lines {
		s := syntax.Scanner{Data: f.Text[:line.End], Offset: line.Start, Unit: f.Unit}
		for t := s.Next(); t.Kind != syntax.EOF; t = s.Next() {
			switch {
			case t.Kind == syntax.Let, t.Kind == syntax.Open:
				open++
			case t.Kind == syntax.In, t.Kind == syntax.Close:
				open--
			case t.Kind == syntax.Equals && open <= 0:
				sides, side = append(sides, append(side, syntax.Span{Start: line.Start, End: t.Start})), nil
				line.Start = t.End
			}
		}
		side = append(side, line)
	}
	return append(sides, side)
}

// checkClosed returns an error unless a side is a term whose names are all defined.
func (f *file) checkClosed(b *budget.Budget, s compiler.Source, offset int) error {
	parsed, err := f.parse(b, s, offset)
	if err != nil {
		return err
	}
	for n := range parsed.Term.Needed {
		if n.Kind == term.Free {
			// Convert takes only closed terms, so it gives the parser's message, with a hint.
			return cmp.Or(compiler.Convert(io.Discard, s.Within(b), frontend.Lam, nil), parsed.ErrorAt(n.Pos, "unbound name"))
		}
	}
	return nil
}

// holds compares two sides, or a single one with true.
func holds(b *budget.Budget, sides []compiler.Source, r *Result) error {
	both := append(slices.Clip(sides), compiler.Text("<true>", `\x y.x`))
	d, err := compare(b, both[0], both[1])
	if d == nil {
		return err
	}
	left, leftShown := show(b, sides[0])
	right, rightShown := "true", true
	if len(sides) > 1 {
		right, rightShown = show(b, sides[1])
	} else if left == "0" { // in a file of Church numerals, and false is the same term
		if other, err := compare(b, sides[0], compiler.Text("<false>", `\x y.y`)); other == nil && err == nil {
			left = "false"
		}
	}
	// Where the sides do not show the difference, the place where they part does.
	if r.Status, r.Left, r.Right = Fail, left, right; !leftShown || !rightShown || left == right {
		r.Message = clip("they part at " + d.Place + ", where the left has " + d.Left + " and the right has " + d.Right)
	}
	return nil
}

func compare(b *budget.Budget, left, right compiler.Source) (*compiler.Difference, error) {
	ctx, cancel := b.Context()
	defer cancel()
	return compiler.Equal(ctx, left, right, compiler.Comparison{MaxMemory: b.Memory})
}

// fails checks that the way to a term's normal form ends in an error.
func fails(b *budget.Budget, s compiler.Source, r *Result) error {
	ctx, cancel := b.Context()
	defer cancel()
	switch err := compiler.Eval(ctx, s, launch.Options{IO: "term", MaxMemory: b.Memory}, launch.Streams{}, nil); {
	case err == nil:
		r.Status, r.Right = Fail, "an error"
		r.Left, _ = show(b, s)
	case compiler.IsLimit(err), strings.HasPrefix(err.Error(), "internal error"):
		return err
	case ctx.Err() != nil: // the error may be the term's own or the caller's interrupt, so there is no verdict
		return b.Poll()
	}
	return nil
}

// show returns the normal form of a side in pretty form, and whether all of it is there.
// The verdict is known by now, so it does not spend long on a side that may have none.
func show(b *budget.Budget, s compiler.Source) (text string, whole bool) {
	ctx, cancel := b.Context()
	defer cancel()
	var out strings.Builder
	s.ExactFirst = true
	options := launch.Options{As: "pretty", MaxMemory: b.Memory, MaxOutput: longestText, Timeout: time.Second}
	err := compiler.Eval(ctx, s, options, launch.Streams{Out: &out}, nil)
	switch text = strings.ToValidUTF8(strings.TrimSpace(out.String()), ""); {
	case err == nil:
		return text, true
	case text != "":
		return text + "…", false
	case compiler.IsLimit(err):
		return "(too long to show, or endless)", false
	}
	cause, _, _ := strings.Cut(err.Error(), "\n")
	return clip("(an error: " + cause + ")"), false
}
