package lockstep

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// rooted checks that passes alone lead from the root to the token, through the nodes
// of the history, and leave the same multiplicative stack. The graph is a translation,
// so before the token they meet no ⅋, and go down through each ⊗.
func rooted(s *exact.State) error {
	var stack []uint8
	at := s.Graph.Words[graph.Result]
	for i, port := range s.History {
		if port != at {
			return fmt.Errorf("entry %d is %d, where the path has %d", i+1, port, at)
		}
		exit := graph.Node(at) + graph.Out
		switch s.Graph.Kind(at) {
		case graph.Ax, graph.Cut:
			exit = at ^ graph.Out ^ graph.Other
		case graph.Bang:
			exit = graph.Node(at) + graph.In
		case graph.Tensor:
			stack = append(stack, uint8(at-graph.Node(at)))
		}
		at = s.Graph.Words[exit]
	}
	switch {
	case at != s.Token:
		return errors.New("it does not end at the token")
	case !slices.Equal(stack, s.Stack):
		return errors.New("the path gives another multiplicative stack")
	}
	return nil
}
