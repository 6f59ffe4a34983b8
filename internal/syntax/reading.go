package syntax

// A Reading is what the parser tells the compiler, beyond the term.
type Reading struct {
	Unit    *Unit // nil for binary λ-calculus
	Results int   // how many bare terms the term holds
	Spans   []Span
	Locate  func(pos uint32) (text []byte, offset int)
}

// A Span is the positions of a definition that is part of the term.
type Span struct {
	Name       string
	Start, End uint32
	UsedAt     uint32 // if it is the prelude's
}
