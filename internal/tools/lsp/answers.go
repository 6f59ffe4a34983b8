package lsp

import (
	"errors"
	"fmt"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/dgoim/dgoimc/internal/gohost/toolchain"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/tools/editor"
)

// answers has a function for each request, which is given the parameters as JSON.
var answers = map[string]func(request, []byte) (any, error){
	protocol.MethodTextDocumentDefinition:         typed(request.definition),
	protocol.MethodTextDocumentReferences:         typed(request.references),
	protocol.MethodTextDocumentRename:             typed(request.rename),
	protocol.MethodTextDocumentDocumentSymbol:     typed(request.outline),
	protocol.MethodTextDocumentHover:              typed(request.hover),
	protocol.MethodTextDocumentCompletion:         typed(request.completion),
	protocol.MethodTextDocumentSemanticTokensFull: typed(request.tokens),
}

func typed[P, R any](answer func(request, *P) (R, error)) func(request, []byte) (any, error) {
	return func(r request, params []byte) (any, error) {
		p, err := decode[P](params)
		if err != nil {
			return nil, err
		}
		return answer(r, p)
	}
}

// A cursor is a place in a document, with the name that is there, if any.
type cursor struct {
	*editor.Index
	offset int
	word   editor.Word
	onName bool
}

func (r request) cursor(p protocol.TextDocumentPositionParams) (c cursor, err error) {
	c.Index, err = r.index(pathOf(p.TextDocument.URI))
	if err == nil {
		c.offset = r.ruler(c.Text).offset(p.Position)
		c.word, c.onName = c.WordAt(c.offset)
	}
	return c, err
}

// locations returns some places in a unit. The prelude is written to the cache, so that the client can open it.
func (r request) locations(c cursor, u *syntax.Unit, spans ...syntax.Span) (all []protocol.Location, err error) {
	path := u.Name
	if u == c.Prelude {
		path, err = toolchain.StoreSource("prelude", u.Text)
	}
	ruler, file := r.ruler(u.Text), r.uriOf(path)
	for _, s := range spans {
		all = append(all, protocol.Location{URI: file, Range: ruler.span(s)})
	}
	return all, err
}

func (r request) definition(p *protocol.DefinitionParams) ([]protocol.Location, error) {
	c, err := r.cursor(p.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	} else if s := c.word.Symbol; s != nil {
		return r.locations(c, s.Unit, s.Span)
	} else if library := c.ImportAt(c.offset); library != nil {
		return r.locations(c, library, syntax.Span{})
	}
	return nil, nil
}

func (r request) references(p *protocol.ReferenceParams) (all []protocol.Location, err error) {
	c, err := r.cursor(p.TextDocumentPositionParams)
	s := c.word.Symbol
	if s == nil {
		return nil, err
	}
	documents, err := r.seeing(c.Index, s)
	for _, x := range documents {
		ruler, file := r.ruler(x.Text), r.uriOf(x.Name)
		for _, use := range x.Uses(s) {
			if p.Context.IncludeDeclaration || use != s.Span || x.Name != s.Unit.Name {
				all = append(all, protocol.Location{URI: file, Range: ruler.span(use)})
			}
		}
	}
	return all, err
}

func (r request) rename(p *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	c, err := r.cursor(p.TextDocumentPositionParams)
	s := c.word.Symbol
	switch {
	case err != nil:
		return nil, err
	case s == nil:
		return nil, errors.New("there is no definition or parameter here to rename")
	case s.Unit == c.Prelude:
		return nil, fmt.Errorf("cannot rename %q, which the prelude defines", s.Name)
	}
	documents, err := r.seeing(c.Index, s)
	if err != nil {
		return nil, err
	}
	renamed := r
	for _, x := range documents {
		renamed.buffers = renamed.buffers.set(x.Name, buffer{text: x.Renamed(s, p.NewName)})
	}
	edit := &protocol.WorkspaceEdit{Changes: map[uri.URI][]protocol.TextEdit{}}
	for _, x := range documents {
		after, err := renamed.index(x.Name)
		if err == nil {
			err = x.SameMeaning(after, s, p.NewName)
		}
		if err != nil {
			return nil, err
		}
		ruler, file := r.ruler(x.Text), r.uriOf(x.Name)
		for _, use := range x.Uses(s) {
			edit.Changes[file] = append(edit.Changes[file], protocol.TextEdit{Range: ruler.span(use), NewText: p.NewName})
		}
	}
	return edit, nil
}

func (r request) outline(p *protocol.DocumentSymbolParams) (all []protocol.DocumentSymbol, err error) {
	x, err := r.index(pathOf(p.TextDocument.URI))
	if err != nil {
		return nil, err
	}
	ruler := r.ruler(x.Text)
	for s, end := range x.Contents() {
		name, parameters := ruler.span(s.Span), strings.Join(s.Parameters(), " ")
		symbol := protocol.DocumentSymbol{
			Name: s.Name, Kind: protocol.SymbolKindConstant,
			SelectionRange: name, Range: protocol.Range{Start: name.Start, End: ruler.position(end)},
		}
		if parameters != "" {
			symbol.Kind, symbol.Detail = protocol.SymbolKindFunction, &parameters
		}
		all = append(all, symbol)
	}
	return all, nil
}

func (r request) hover(p *protocol.HoverParams) (*protocol.Hover, error) {
	c, err := r.cursor(p.TextDocumentPositionParams)
	if !c.onName {
		return nil, err
	}
	d, known := c.Describe(c.word)
	if !known {
		return nil, nil
	}
	// The comment is in a block too, because Markdown would eat its backslashes and stars.
	var blocks []string
	for _, text := range []string{d.Signature, d.Comment} {
		if text != "" {
			blocks = append(blocks, "````text\n"+text+"\n````")
		}
	}
	if d.NormalForm != "" {
		blocks = append(blocks, "Normal form:\n````text\n"+d.NormalForm+"\n````")
	}
	return &protocol.Hover{
		Contents: &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: strings.Join(blocks, "\n\n")},
		Range:    new(r.ruler(c.Text).span(syntax.Span{Start: c.word.Start, End: c.word.End})),
	}, nil
}

func (r request) completion(p *protocol.CompletionParams) (all []protocol.CompletionItem, err error) {
	c, err := r.cursor(p.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	for i, name := range c.InScope(c.offset) {
		item := protocol.CompletionItem{
			Label: name.Name, Kind: protocol.CompletionItemKindVariable, SortText: protocol.NewOptional(fmt.Sprintf("%07d", i)),
		}
		if name.Class == editor.Function {
			item.Kind, item.Detail = protocol.CompletionItemKindFunction, protocol.NewOptional(name.Text)
		}
		all = append(all, item)
	}
	return all, nil
}

// legend lists the types of token in the order of editor.Class, from Keyword.
var legend = protocol.SemanticTokensLegend{
	TokenTypes:     []string{"keyword", "comment", "string", "number", "operator", "function", "variable", "parameter"},
	TokenModifiers: []string{"declaration", "defaultLibrary"},
}

// tokens gives each colour as five numbers: its line and column, relative to the one before, its
// length, its type and the bits of its modifiers.
func (r request) tokens(p *protocol.SemanticTokensParams) (*protocol.SemanticTokens, error) {
	x, err := r.index(pathOf(p.TextDocument.URI))
	if err != nil {
		return nil, err
	}
	data, ruler := []uint32{}, r.ruler(x.Text)
	var last protocol.Position
	for c := range x.Colours() {
		at := ruler.span(c.Span)
		if at.Start.Line > last.Line {
			last.Character = 0
		}
		var modifiers uint32
		if c.Binds {
			modifiers |= 1
		}
		if c.Builtin {
			modifiers |= 2
		}
		data = append(data, at.Start.Line-last.Line, at.Start.Character-last.Character,
			at.End.Character-at.Start.Character, uint32(c.Class-editor.Keyword), modifiers)
		last = at.Start
	}
	return &protocol.SemanticTokens{Data: data}, nil
}
