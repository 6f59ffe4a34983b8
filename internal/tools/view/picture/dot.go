package picture

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// DOT returns a picture for Graphviz to lay out. Each box is a dashed cluster.
func (p *Picture) DOT(m Marks, caption string) []byte {
	nodes, boxes := map[int][]Node{}, map[int][]int{}
	for _, n := range p.Nodes {
		nodes[n.Box] = append(nodes[n.Box], n)
	}
	for i, box := range p.Boxes {
		boxes[box.Parent] = append(boxes[box.Parent], i)
	}

	b := fmt.Appendf(nil, "digraph dgoim {\nlabel=%s\n", quote(caption))
	b = append(b, `graph [fontname=Helvetica, ranksep=0.25, nodesep=0.2]
node [fontname=Helvetica, margin="0.06,0.03", width=0.3, height=0.3]
edge [fontname=Helvetica, arrowsize=0.5]
`...)
	var cluster func(box int)
	cluster = func(box int) {
		for _, n := range nodes[box] {
			b = fmt.Appendf(b, "%s [label=%s%s%s%s]\n", dotName(n.ID), quote(n.String()), dotShape(n.Kind),
				when(n.Garbage, ", color=gray, fontcolor=gray")+when(n.Frozen, ", style=filled, fillcolor=lightcyan, color=darkcyan"),
				when(slices.Contains(m.Redex, n.ID), ", style=filled, fillcolor=gold"))
		}
		for _, inner := range boxes[box] {
			b = fmt.Appendf(b, "subgraph cluster_%d {\nstyle=dashed; label=\"\"\n", inner)
			cluster(inner)
			b = append(b, "}\n"...)
		}
	}
	cluster(outside)

	onPath := setOf(m.Path)
	for _, e := range p.Edges {
		var attributes []string
		switch {
		case e.ID == m.Token && m.Up:
			attributes = append(attributes, `label="●↑"`, "fontcolor=red")
		case e.ID == m.Token:
			attributes = append(attributes, `label="●↓"`, "fontcolor=red")
		}
		switch {
		case e.ID == m.Token || onPath[e.ID]:
			attributes = append(attributes, "color=red")
		case e.Garbage:
			attributes = append(attributes, "color=gray")
		}
		switch {
		case e.Sided && e.In < e.End.X:
			attributes = append(attributes, "headport=nw")
		case e.Sided:
			attributes = append(attributes, "headport=ne")
		}
		b = fmt.Appendf(b, "%s -> %s [%s]\n", dotName(e.From), dotName(e.To), strings.Join(attributes, ", "))
	}
	return append(b, "}\n"...)
}

func dotName(id ID) string {
	return fmt.Sprintf("n%d%s", id.At/graph.NodeWords, when(id.Door > 0, fmt.Sprintf("_door%d", id.Door)))
}

func dotShape(k graph.Kind) string {
	switch k {
	case graph.Root:
		return ", shape=plain"
	case graph.Contraction, graph.Atom, graph.Number, graph.Op:
		return ", shape=box, style=rounded"
	}
	return ""
}

// quote also hides what Graphviz would expand in a label: \N and its kin, and &amp;.
func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;").Replace(Printable(text)) + `"`
}
