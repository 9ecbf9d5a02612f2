package softdelete

import "fmt"

func errorf(format string, args ...any) error {
	return fmt.Errorf("softdelete: "+format, args...)
}

func (r *rules) errDeleted() error {
	return errorf("%s: %w (call Restore first)", r.model.Name, ErrDeleted)
}

func (r *rules) errForbidden() error {
	return errorf("%s is tagged hard:never: %w", r.model.Name, ErrHardDeleteForbidden)
}

func errNotDeletable(model string) error {
	return errorf("%s cannot be soft-deleted (embed softdelete.Deletable): %w", model, ErrUnsupported)
}
