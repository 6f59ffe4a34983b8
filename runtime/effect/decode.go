package effect

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

// A decoder gives read its input as UTF-8. It takes no byte before that is asked
// for, so a stream that shares the input gets its own bytes as they are.
type decoder struct {
	started bool
	order   binary.ByteOrder // of UTF-16, or nil for bytes
	pending []byte
}

func (d *decoder) readByte(in *bufio.Reader) (byte, error) {
	if !d.started {
		if err := d.takeMark(in); err != nil {
			return 0, err
		}
	}
	if d.order == nil {
		return in.ReadByte()
	}
	if len(d.pending) == 0 {
		r, err := d.character(in)
		if err != nil {
			return 0, err
		}
		d.pending = utf8.AppendRune(nil, r)
	}
	b := d.pending[0]
	d.pending = d.pending[1:]
	return b, nil
}

// takeMark skips a byte-order mark. It waits for a second byte only after one that could start a mark.
func (d *decoder) takeMark(in *bufio.Reader) error {
	first, err := in.Peek(1)
	if err != nil {
		return err
	}
	d.started = true
	for mark, order := range map[string]binary.ByteOrder{"\ufeff": nil, "\xff\xfe": binary.LittleEndian, "\xfe\xff": binary.BigEndian} {
		if first[0] != mark[0] {
			continue
		}
		if start, _ := in.Peek(len(mark)); string(start) == mark {
			d.order = order
			_, err = in.Discard(len(mark))
		}
		break
	}
	return err
}

var errHalf = errors.New("the input is UTF-16, and has half a character")

func (d *decoder) character(in *bufio.Reader) (rune, error) {
	var unit [2]byte
	_, err := io.ReadFull(in, unit[:])
	r := rune(d.order.Uint16(unit[:]))
	if err == nil && utf16.IsSurrogate(r) {
		_, err = io.ReadFull(in, unit[:])
		if r = utf16.DecodeRune(r, rune(d.order.Uint16(unit[:]))); err == io.EOF || err == nil && r == utf8.RuneError {
			err = errHalf
		}
	}
	if err == io.ErrUnexpectedEOF {
		err = errHalf
	}
	return r, err
}
