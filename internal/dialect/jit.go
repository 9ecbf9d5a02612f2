package dialect

import "gorm.io/gorm/clause"

// WithoutJIT runs work, within a transaction, with PostgreSQL's JIT compiler
// off. It takes minutes over an expression of thousands of branches, and cannot
// be cancelled meanwhile. After a failure the rollback restores the setting.
func (d Dialect) WithoutJIT(c Conn, work func() error) error {
	if d != postgres {
		return work()
	}
	var before string
	if err := c.Scan(clause.Expr{SQL: "SELECT current_setting('jit'), set_config('jit', 'off', true)"}, &before, new(string)); err != nil {
		return err
	}
	if err := work(); err != nil {
		return err
	}
	return c.Scan(clause.Expr{SQL: "SELECT set_config('jit', ?, true)", Vars: []any{before}}, new(string))
}
