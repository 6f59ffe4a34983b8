package viewer

import "github.com/dgoim/dgoimc/internal/tools/view/watch"

// A recording is all that the page knows, and goes into it as compressed JSON.
// What repeats is kept once, in a table, and named by its index there.
type recording struct {
	Frames []frame `json:"frames"`
	Scenes []scene `json:"scenes"`
	Output string  `json:"output"`

	Definitions []definition `json:"definitions,omitempty"`
	LeftOut     string       `json:"leftOut"`     // a list of the unused definitions
	PassesAlone bool         `json:"passesAlone"` // the run makes some β-steps, or all, with no rewrite

	Stacks []stackPanel `json:"stacks"` // the first is the history, if the run has one
	Counts []string     `json:"counts"` // named as by --stats

	Looks   table[look]       `json:"looks"`
	Nexts   table[watch.Next] `json:"nexts"`
	Entries table[entry]      `json:"entries"`
	Lines   table[string]     `json:"lines"` // of terms and of the source
	Places  []place           `json:"places"`
}

// A definition is one that the graph shows folded, and the term by its name.
type definition struct {
	Name   string `json:"name"`
	Text   string `json:"text"`
	Markup string `json:"markup"`
	Bounds [4]int `json:"bounds"`
}

// A frame is a state of the machine. Nodes, edges and boxes are items, known by number.
type frame struct {
	Step  uint64 `json:"step"`
	Scene int    `json:"scene"`
	Token int    `json:"token"` // an edge
	Up    bool   `json:"up,omitempty"`
	Held  bool   `json:"held,omitempty"`
	Beta  bool   `json:"beta,omitempty"` // the next transition is a β-step, or a pass that stands for one
	Next  int    `json:"next"`
	Nodes []int  `json:"nodes,omitempty"` // the redex, or the node to be passed

	Passable bool `json:"passable,omitempty"` // the reader may decline the redex that is next

	// Of each stack: how many entries it keeps from the frame before, then those pushed.
	Stacks  [][]int  `json:"stacks"`
	Counts  []uint64 `json:"counts"`
	Focus   [3]int   `json:"focus"` // in the term: a line, from, to
	Place   int      `json:"place"`
	Printed int      `json:"printed,omitempty"` // of Output, in UTF-16 code units
}

// A scene is a graph, given as the change from the scene before.
type scene struct {
	Gone  []int   `json:"gone,omitempty"`
	Put   [][]int `json:"put,omitempty"` // an item, its look, its coordinates
	Moves []move  `json:"moves,omitempty"`

	Origin  []int  `json:"origin,omitempty"` // from a box that was just copied to its original
	Bounds  [4]int `json:"bounds"`
	Lines   []int  `json:"lines"`
	Size    int    `json:"size"`
	Trimmed bool   `json:"trimmed,omitempty"`
}

// A move adds the same numbers to the coordinates of many items.
type move struct {
	By   []int `json:"by"`
	Gaps []int `json:"gaps"` // from each item's number to the next
}

// A look is all of an item but its coordinates. Those are x, y for a node, two
// corners for a box, and for an edge the fields of a picture.Route.
type look struct {
	Shape  string `json:"shape"` // node, edge or box
	Class  string `json:"class"`
	Markup string `json:"markup,omitempty"`
	Opens  string `json:"opens,omitempty"` // the definition that a click shows
}

type stackPanel struct {
	Name string `json:"name"`
	Tall bool   `json:"tall"`
}

// An entry of a stack has items only in the history.
type entry struct {
	Text string `json:"text"`
	Node int    `json:"node,omitempty"`
	Edge int    `json:"edge,omitempty"`
}

// A place is a few rows of the source, with a stretch of one of them marked.
type place struct {
	Name string `json:"name"`
	Rows []row  `json:"rows,omitempty"`
	Row  int    `json:"row"`
	From int    `json:"from"`
	To   int    `json:"to"`
}

type row struct {
	Number int `json:"number"`
	Line   int `json:"line"`
}
