package lines

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

const (
	longestLine = 64 << 20
	batchLines  = 64
)

// split hands a batch over before it waits for input, so that a term is answered at once.
// Batches start small, so that a few slow terms are shared out too.
func split(in io.Reader, workers int, take func(*batch)) error {
	b := &batch{first: 1}
	flush := func() {
		if len(b.terms) > 0 {
			b.full = make(chan struct{})
			take(b)
			b = &batch{first: b.first + len(b.terms)}
		}
	}
	defer flush()
	lines := bufio.NewScanner(reader(func(buffer []byte) (int, error) { flush(); return in.Read(buffer) }))
	lines.Buffer(make([]byte, 64<<10), longestLine)
	lines.Split(lineEnds())
	for lines.Scan() {
		if b.terms = append(b.terms, lines.Text()); len(b.terms) > min(b.first/(32*workers), batchLines) {
			flush()
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than the limit of %d MiB", b.first+len(b.terms), longestLine>>20)
	}
	return lines.Err()
}

type reader func([]byte) (int, error)

func (r reader) Read(buffer []byte) (int, error) { return r(buffer) }

// lineEnds splits at LF, CRLF and CR.
func lineEnds() bufio.SplitFunc {
	afterCR, searched := false, 0 // a long line arrives in many pieces, and each is searched once
	return func(data []byte, atEOF bool) (int, []byte, error) {
		skip := 0
		if afterCR && bytes.HasPrefix(data, []byte("\n")) {
			skip = 1
		}
		from := max(skip, searched)
		if end := from + bytes.IndexAny(data[from:], "\r\n"); end >= from {
			afterCR, searched = data[end] == '\r', 0
			return end + 1, data[skip:end], nil
		} else if atEOF && len(data) > skip {
			searched = 0
			return len(data), data[skip:], nil
		}
		searched = len(data)
		return 0, nil, nil
	}
}
