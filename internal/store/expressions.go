package store

import (
	"regexp"
	"slices"
	"strings"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

var (
	// word matches a name, with the bracket that makes it a function, and also a text, which names nothing.
	word          = regexp.MustCompile(`'(?:[^']|'')*'|[@\pL_][\pL\pN_$]*(?:\s*\()?`)
	operatorWords = strings.Fields("and or not is null true false case when then else end excluded values( value(")
)

// wordsOf returns the names in a piece of SQL, in lower case.
func wordsOf(sql string) []string {
	return slices.DeleteFunc(word.FindAllString(strings.ToLower(sql), -1), func(found string) bool {
		return found[0] == '\''
	})
}

func (tx *Tx) isColumn(table registry.Table, name string) bool {
	stored := tx.Columns.Known(table.Table)
	if stored == nil {
		return true
	}
	_, found := stored.Column(name)
	return found
}

func (tx *Tx) namesColumn(table registry.Table, words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return tx.isColumn(table, word) })
}

// assignedExpression is one of the caller's expressions for a column that a Reader reads.
type assignedExpression struct {
	change.Expression
	// replaced is set where the write stores the result, so that the expression is not evaluated a second time.
	replaced bool
	// readsRows is set where the result may depend on the row, or on other rows.
	readsRows bool
	// results has the latest result for each row, by the ID of its key.
	results map[string]change.Value
}

// judge decides how an expression is evaluated. The result replaces the expression, unless
// the result is only compared and the expression is sure to give it again. On MySQL an expression
// that is only compared also stays where it must see the columns that SET has assigned before it.
func (r *Reader) judge(e change.Expression) *assignedExpression {
	words := wordsOf(r.conn().Text(sqltext.List([]any{e.SQL})))
	isTable := func(word string) bool { return strings.EqualFold(word, r.search.Alias) }
	isArithmetic := !slices.ContainsFunc(words, func(word string) bool {
		return !r.tx.isColumn(r.table, word) && !isTable(word) && !slices.Contains(operatorWords, word)
	})
	seesEarlier := r.tx.dialect.Inserts().AssignsInTurn() &&
		slices.ContainsFunc(e.Earlier, func(column string) bool {
			return slices.Contains(words, strings.ToLower(column))
		})
	return &assignedExpression{
		Expression: e, results: map[string]change.Value{},
		replaced: !e.OnlyCompared || !isArithmetic && !seesEarlier,
		readsRows: r.tx.namesColumn(r.table, words) || slices.ContainsFunc(words, func(word string) bool {
			return isTable(word) || strings.HasPrefix(word, "select")
		}),
	}
}

// due returns the expressions that the next read must evaluate. One that reads no row is
// evaluated once. Any other is evaluated at each read, until the rows are held.
func (r *Reader) due() []change.Expression {
	var due []change.Expression
	for _, e := range r.assigned {
		if e.readsRows && !r.keepsResults {
			clear(e.results)
		}
		if len(e.results) == 0 {
			due = append(due, e.Expression)
		}
	}
	return due
}

// complete gives a row that was read the results of all expressions: those that it got
// before, and else those of this read. It is false if the row still lacks one.
func (r *Reader) complete(found *change.Found) bool {
	if len(r.assigned) == 0 {
		return true
	}
	id, fresh := found.Columns[:len(r.table.Key())].ID(), found.Assigned
	found.Assigned = make([]change.Result, len(r.assigned))
	for i, e := range r.assigned {
		value, known := e.results[id]
		if j := slices.IndexFunc(fresh, func(result change.Result) bool { return result.Field == e.Field }); !known && j >= 0 {
			value, known = fresh[j].Value, true
			e.results[id] = value
		}
		if !known {
			return false
		}
		found.Assigned[i] = change.Result{Field: e.Field, Value: value, Replaces: e.replaced}
	}
	return true
}
