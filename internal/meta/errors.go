package meta

import "errors"

// The sentinels that all five packages export.
var (
	ErrInvalidTag    = errors.New("invalid tag")
	ErrNotRegistered = errors.New("plugin not registered")
	ErrSchema        = errors.New("schema is not ready")
	ErrUnsupported   = errors.New("unsupported")
)
