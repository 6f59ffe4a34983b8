package viewer

import "encoding/json"

// A table numbers values from 0, in the order in which it first meets them.
type table[T comparable] struct {
	values  []T
	indices map[T]int
}

func (t *table[T]) index(v T) int {
	i, ok := t.indices[v]
	if !ok {
		if t.indices == nil {
			t.indices = map[T]int{}
		}
		i, t.values = len(t.values), append(t.values, v)
		t.indices[v] = i
	}
	return i
}

func (t *table[T]) MarshalJSON() ([]byte, error) { return json.Marshal(t.values) }
