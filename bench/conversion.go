package main

import (
	"context"
)

const numerals = `let
  two = \s z.s (s z); five = \s z.s (s (s (s (s z))));
  plus = \m n s z.m s (n s z); times = \m n s z.m (n s) z;
  ten = times two five; ten' = plus five five;
  three = \s z.s (s (s z));
  leaf = \node tip.tip; fork = \a b node tip.node (a node tip) (b node tip);
`

// conversion compares terms that are equal, but built in different ways.
func (r *reporter) conversion(ctx context.Context) error {
	pair := func(name, left, right string) benchCase {
		source := numerals + "left = " + left + "; right = " + right + ` in \k.k left right`
		return benchCase{name: name, ext: ".lam", io: "equal", source: []byte(source), expected: []byte("equal\n")}
	}
	race := r.race
	race.engines = []engine{inProcess{"equal", r.engines[0].(*dgoimc).path}}
	for _, e := range r.engines {
		if g, ok := e.(ghc); ok {
			g.areas = []string{"1g"}
			race.engines = append(race.engines, e, g)
		}
	}
	return r.section(ctx, "Conversion", race,
		pair("numerals of 10 million", `plus two five (times ten) (\s.s)`, `times (five (times ten') (\s.s)) (times ten' ten')`),
		pair("trees of 8 million leaves", `plus (times two ten) three (\t.fork t t) leaf`,
			`three (\t.fork t t) (ten' (\t.fork (fork t t) (fork t t)) leaf)`))
}
