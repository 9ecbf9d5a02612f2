package together_test

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"gorm.io/gorm"
)

// fault is one way for a write to go wrong, at a statement or in a hook.
type fault struct {
	name   string
	inHook bool
	// strike returns what the statement or hook, whose context is ctx, fails with.
	strike func(ctx context.Context, cancel func()) error
}

var errHook = errors.New("the hook failed")

var faults = []fault{
	{"a failed statement", false, func(context.Context, func()) error { return errRefused }},
	{"a cancelled context", false, func(ctx context.Context, cancel func()) error {
		cancel()
		return ctx.Err()
	}},
	{"a failed hook", true, func(context.Context, func()) error { return errHook }},
	{"a panic in a hook", true, func(context.Context, func()) error { panic(errHook) }},
}

// attempt is one run of a write, with a fault at one of its steps. It rides on the context.
type attempt struct {
	fault
	// ahead is how many steps pass before the fault.
	ahead  int
	cancel func()
	// struck is the step that met the fault.
	struck    string
	committed bool
}

type attemptKey struct{}

// run calls work with the attempt on its context, and returns a hook's panic as an error.
func (a *attempt) run(db *gorm.DB, work func(*gorm.DB) error) (err error) {
	defer func() {
		if cause := recover(); cause == errHook { //nolint:errorlint // It is the very value.
			err = fmt.Errorf("panic: %w", errHook)
		} else if cause != nil {
			panic(cause)
		}
	}()
	ctx, cancel := context.WithCancel(context.WithValue(db.Statement.Context, attemptKey{}, a))
	a.cancel = cancel
	return work(db.WithContext(ctx))
}

func step(ctx context.Context, name string, inHook bool) error {
	a, ok := ctx.Value(attemptKey{}).(*attempt)
	// Purge and Backfill commit chunk by chunk, and the rows here make one chunk.
	if !ok || a.inHook != inHook || a.struck != "" || a.committed {
		return nil
	}
	if a.ahead--; a.ahead >= 0 {
		a.committed = name == "COMMIT"
		return nil
	}
	a.struck = strings.Join(strings.Fields(name), " ")
	return a.strike(ctx, a.cancel)
}

func atStatement(ctx context.Context, statement string) error { return step(ctx, statement, false) }

// hooks gives a model every hook of a write, each a step that can meet a fault.
type hooks struct{}

func atHook(tx *gorm.DB, name string) error { return step(tx.Statement.Context, name, true) }

func (hooks) BeforeSave(tx *gorm.DB) error       { return atHook(tx, "BeforeSave") }
func (hooks) BeforeCreate(tx *gorm.DB) error     { return atHook(tx, "BeforeCreate") }
func (hooks) AfterCreate(tx *gorm.DB) error      { return atHook(tx, "AfterCreate") }
func (hooks) BeforeUpdate(tx *gorm.DB) error     { return atHook(tx, "BeforeUpdate") }
func (hooks) AfterUpdate(tx *gorm.DB) error      { return atHook(tx, "AfterUpdate") }
func (hooks) AfterSave(tx *gorm.DB) error        { return atHook(tx, "AfterSave") }
func (hooks) BeforeDelete(tx *gorm.DB) error     { return atHook(tx, "BeforeDelete") }
func (hooks) AfterDelete(tx *gorm.DB) error      { return atHook(tx, "AfterDelete") }
func (hooks) BeforeSoftDelete(tx *gorm.DB) error { return atHook(tx, "BeforeSoftDelete") }
func (hooks) AfterSoftDelete(tx *gorm.DB) error  { return atHook(tx, "AfterSoftDelete") }
func (hooks) BeforeRestore(tx *gorm.DB) error    { return atHook(tx, "BeforeRestore") }
func (hooks) AfterRestore(tx *gorm.DB) error     { return atHook(tx, "AfterRestore") }
