package govalue

import "embed"

// Sources holds this package, for generated packages to carry. Their copy leaves out this file.
//
//go:embed *.go
var Sources embed.FS
