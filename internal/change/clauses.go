package change

import "gorm.io/gorm/clause"

// rewritten are the clauses that a write may change. A statement can be used
// twice, so they are put back afterwards.
var rewritten = [...]string{"WHERE", "SET", "VALUES", "ON CONFLICT", "RETURNING", "ORDER BY", "LIMIT", "UPDATE", "DELETE"}

type savedClause struct {
	name   string
	clause clause.Clause
}

func (r *Request) saveClauses() {
	for _, name := range rewritten {
		if c, present := r.stmt.Clauses[name]; present {
			r.saved = append(r.saved, savedClause{name, c})
		}
	}
}

// Close puts the statement's clauses back as the caller left them.
func (r *Request) Close() {
	for _, name := range rewritten {
		delete(r.stmt.Clauses, name)
	}
	for _, saved := range r.saved {
		r.stmt.Clauses[saved.name] = saved.clause
	}
}
