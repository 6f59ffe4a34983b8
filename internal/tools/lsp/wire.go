package lsp

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"regexp"
	"strconv"

	"go.lsp.dev/jsonrpc2"
)

// This file reads messages. The library's own reader ends the connection at the first
// that is malformed, and takes as much memory as a header asks for.

// lengthHeader may have anything before it, so that reading recovers after a wrong length.
var lengthHeader = regexp.MustCompile(`(?i)content-length: *(\d{1,18})\s*$`)

// readMessage returns the next message. If the error is a *jsonrpc2.Error, reading can go on.
func readMessage(in *bufio.Reader, longest int64) (jsonrpc2.Message, error) {
	length, err := readHeader(in)
	if err != nil {
		return nil, err
	}
	if length > longest {
		if _, err := io.CopyN(io.Discard, in, length); err != nil {
			return nil, err
		}
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidRequest,
			"the message has %d bytes, and the limit on memory allows %d", length, longest)
	}
	body := make([]byte, length)
	if _, err := io.ReadFull(in, body); err != nil {
		return nil, err
	}
	if !json.Valid(body) { // which also bounds the nesting
		return nil, jsonrpc2.NewError(jsonrpc2.ParseError, "the message is not valid JSON")
	}
	message, err := jsonrpc2.DecodeMessage(body)
	if err != nil {
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the message is no JSON-RPC 2.0 request, notification or response")
	}
	return message, nil
}

// readHeader reads up to the blank line that ends a header, and returns the length of the body.
func readHeader(in *bufio.Reader) (length int64, err error) {
	length = -1
	for started := false; ; {
		line, err := in.ReadSlice('\n')
		if err != nil && err != bufio.ErrBufferFull {
			return 0, err
		}
		if match := lengthHeader.FindSubmatch(line); match != nil {
			length, _ = strconv.ParseInt(string(match[1]), 10, 64)
		}
		switch {
		case len(bytes.TrimSpace(line)) > 0:
			started = true
		case length >= 0:
			return length, nil
		case started:
			return 0, jsonrpc2.NewError(jsonrpc2.ParseError, "the message has no valid Content-Length header")
		}
	}
}
