package read

import (
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
	"gorm.io/gorm/utils"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// joinedSource is a Source and the caller's own conditions for its join.
type joinedSource struct {
	*Source
	on *clause.Where
}

// joins shows the joined tables to their Readers. GORM makes the joins while it
// builds the SQL, with no callback, so they are adjusted as FROM is written.
func (r *Read) joins() error {
	sources := slices.Concat(r.relationSources(), r.linkSources())
	for _, joined := range sources {
		if joined.Role == Link {
			joined.conditions = change.Conditions(r.DB.Statement)
		} else if joined.on != nil {
			joined.conditions = joined.on.Exprs
		}
		if err := r.consult(joined.Source); err != nil {
			return err
		}
	}
	sources = slices.DeleteFunc(sources, func(s joinedSource) bool {
		return len(s.filters) == 0 && s.view == nil && !s.claimed
	})
	if len(sources) == 0 {
		return nil
	}
	for _, joined := range sources {
		if joined.Role == Link && joined.claimed {
			r.dropLinkDeletedAt(joined.Source)
		}
	}

	r.adjustFrom(func(from *clause.From) {
		from.Joins = slices.Clone(from.Joins)
		for i, join := range from.Joins {
			from.Joins[i] = r.adjust(join, sources)
		}
	})
	return nil
}

// relationSources follows each Joins("A.B") and names its tables as GORM does.
func (r *Read) relationSources() []joinedSource {
	var sources []joinedSource
	seen := map[string]bool{}
	for _, join := range r.DB.Statement.Joins {
		path := relationPath(r.DB.Statement.Schema, join.Name)
		names := strings.Split(join.Name, ".")
		for i, relation := range path {
			alias := utils.JoinNestedRelationNames(names[:i+1])
			if seen[alias] || join.Expression != nil {
				continue
			}
			seen[alias] = true
			if i == len(path)-1 && join.Alias != "" {
				alias = join.Alias
			}
			table := r.models.TableNamed(relation.FieldSchema, relation.FieldSchema.Table)
			sources = append(sources, joinedSource{&Source{Table: table, Role: Joined, Alias: alias, Path: path[:i+1]}, join.On})
		}
	}
	return sources
}

// relationPath is nil for a join that is written in SQL.
func relationPath(model *schema.Schema, name string) []*schema.Relationship {
	var path []*schema.Relationship
	for part := range strings.SplitSeq(name, ".") {
		model.Relationships.Mux.RLock()
		relation := model.Relationships.Relations[part]
		model.Relationships.Mux.RUnlock()
		if relation == nil {
			return nil
		}
		path, model = append(path, relation), relation.FieldSchema
	}
	return path
}

func (r *Read) linkSources() []joinedSource {
	var sources []joinedSource
	from, _ := r.DB.Statement.Clauses["FROM"].Expression.(clause.From)
	for _, join := range from.Joins {
		if join.Expression != nil || join.Table.Alias != "" {
			continue
		}
		if link := r.links.find(r.DB, r.DB.Statement.Schema, join.Table.Name); link != nil {
			sources = append(sources, joinedSource{Source: &Source{Table: r.models.TableNamed(link, link.Table), Role: Link, Alias: meta.BareName(link.Table)}})
		}
	}
	return sources
}

func (r *Read) adjust(join clause.Join, sources []joinedSource) clause.Join {
	i := slices.IndexFunc(sources, func(s joinedSource) bool {
		return join.Table.Name == s.Table.Name &&
			(join.Table.Alias == s.Alias || join.Table.Alias == "" && s.Role == Link)
	})
	if i < 0 || join.Expression != nil {
		return join
	}
	source := sources[i]
	conditions := join.ON.Exprs
	if source.claimed && source.Role == Joined {
		references := len(source.Path[len(source.Path)-1].References)
		conditions = append(slices.Clip(conditions[:references]), r.ownConditions(source)...)
	}
	join.ON.Exprs = change.Narrow(conditions, source.filters...)
	if source.view != nil {
		join.Expression = clause.Expr{
			SQL:  strings.TrimSpace(string(join.Type) + " JOIN (?) ? ON ?"),
			Vars: []any{source.view, clause.Table{Name: source.Alias}, change.All(join.ON.Exprs...)},
		}
	}
	return join
}

// ownConditions are what GORM adds to a join's keys, but for gorm.DeletedAt.
func (r *Read) ownConditions(source joinedSource) []clause.Expression {
	scratch := &gorm.Statement{DB: r.DB, Table: source.Alias, Clauses: map[string]clause.Clause{}}
	for _, c := range source.Table.Schema.QueryClauses {
		if _, native := c.(gorm.SoftDeleteQueryClause); !native {
			scratch.AddClause(c)
		}
	}
	conditions := change.Conditions(scratch)
	if source.on != nil && len(source.on.Exprs) > 0 {
		conditions = append(conditions, clause.Expr{SQL: "(?)", Vars: []any{change.All(source.on.Exprs...)}})
	}
	if len(conditions) == 0 {
		return nil
	}
	return []clause.Expression{change.Aliased(source.Alias, change.All(conditions...))}
}

// dropLinkDeletedAt removes the condition that association mode has already
// written, as SQL, for a link model's gorm.DeletedAt.
func (r *Read) dropLinkDeletedAt(link *Source) {
	native := registry.DeletedAtOf(link.Table.Schema)
	if native == nil {
		return
	}
	stmt := r.DB.Statement
	written := stmt.Quote(clause.Column{Table: link.Table.Name, Name: native.Markers()[0].DBName}) + " IS NULL"
	r.keepClause("WHERE")
	change.SetConditions(stmt, slices.DeleteFunc(slices.Clone(change.Conditions(stmt)), func(c clause.Expression) bool {
		expr, ok := c.(clause.Expr)
		return ok && expr.SQL == written
	}))
}
