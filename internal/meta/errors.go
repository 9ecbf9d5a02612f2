package meta

import "errors"

// The sentinels that all five packages export.
var (
	ErrInvalidTag    = errors.New("invalid tag")
	ErrNotRegistered = errors.New("plugin not registered")
	ErrUnsupported   = errors.New("unsupported")
)
