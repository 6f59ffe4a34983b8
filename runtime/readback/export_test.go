package readback

// SkipProbes makes the printer number its probes from first at least.
func (p *Printer) SkipProbes(first uint32) { p.probe = max(p.probe, first) }
