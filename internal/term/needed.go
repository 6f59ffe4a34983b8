package term

// Needed yields the nodes that a run may reach. It leaves out the value of each let whose
// name is not used, such as the rest of an imported library.
func (t *Term) Needed(yield func(Node) bool) {
	waiting := map[uint32]Ref{} // by binder, the values of the lets that are not yet used
	for todo := []Ref{t.Root}; len(todo) > 0; {
		n := t.Nodes[todo[len(todo)-1]]
		if todo = todo[:len(todo)-1]; !yield(n) {
			return
		}
		switch {
		case n.Kind == App && t.Nodes[n.A].Kind == Lam:
			waiting[t.Nodes[n.A].A], todo = n.B, append(todo, n.A)
		case n.Kind == App:
			todo = append(todo, n.B, n.A)
		case n.Kind == Lam:
			todo = append(todo, n.B)
		case n.Kind == Var:
			if value, ok := waiting[n.A]; ok {
				delete(waiting, n.A)
				todo = append(todo, value)
			}
		}
	}
}
