package rehearsal

import (
	"io"

	"github.com/dgoim/dgoimc/runtime/gear"
)

// A program may work for a long time before it reads anything, as an interpreter does that first
// loads its library. That start-up is the same on every input, and would fill the trace. So a run
// on a stream that was made up is sampled only from where it first reads that stream.

// startUp runs the program until it reads, and reports whether it did so within its share.
func (r *rehearsal) startUp(most share) (_ outcome, reads bool) {
	f := &feeder{rest: r.Embedded}
	o := r.run(job{share: most, feeder: f})
	return o, f.reached
}

// feed runs a program that is known to read, on a stream. The share is for what follows its start-up.
func (r *rehearsal) feed(stream []byte, most share) outcome {
	f := &feeder{rest: r.Embedded, stream: stream, after: most}
	// The start-up is known to fit in r.Steps, so this first limit is only a safeguard.
	return r.run(job{share: share{steps: 2 * r.Steps}, feeder: f})
}

// A feeder is a host that gives the input of the program's file, and then a stream.
type feeder struct {
	gear.Host
	sampler *sampler

	rest    []byte // of the one that is being read
	stream  []byte
	reached bool  // the program has asked for the stream
	after   share // that the run has from then on
}

// ReadByte implements gear.Host.
func (f *feeder) ReadByte() (byte, error) {
	if len(f.rest) == 0 && !f.reached {
		f.rest, f.reached = f.stream, true
		f.sampler.start(f.after)
	}
	if len(f.rest) == 0 {
		return 0, io.EOF
	}
	return f.ReadAhead(1)[0], nil
}

// ReadAhead takes bytes that have arrived already, as the host of a real run does.
func (f *feeder) ReadAhead(most int) []byte {
	taken := f.rest[:min(most, len(f.rest))]
	f.rest = f.rest[len(taken):]
	return taken
}
