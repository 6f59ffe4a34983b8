package budget

// Part returns a budget for one piece of the work, which has limits of its own. Its clock
// starts now, and it also ends when b does.
func (b *Budget) Part(l Limits) *Budget {
	part := New(b.parent, l)
	if b.Time > 0 && (l.Time <= 0 || b.deadline.Before(part.deadline)) {
		part.Time, part.deadline = b.Time, b.deadline
	}
	return part
}
