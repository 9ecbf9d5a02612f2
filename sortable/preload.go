package sortable

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// GORM preloads a many-to-many with two reads, of the links and then of their
// targets, and hands every owner its targets in the order of the second. So the
// links' positions are noted as they pass, and the owners' slices sorted after.

// preloading is the ordered relations that one read may preload.
type preloading struct {
	relations []*preloaded
	// links are the rows of the last read, which are of the model linkModel.
	links     []reflect.Value
	linkModel *schema.Schema
}

type preloaded struct {
	*link
	owners []reflect.Value
	// positions is by owner and target. It stays nil unless order is wanted.
	positions map[string]int64
}

const enclosing switches.Switch[*preloading] = "sortable:preloading"

// withinPreloading marks the context of reads that may have the switch. Looking
// for a switch allocates, which the reads of all other models must be spared.
type withinPreloading struct{}

// orderPreloads wraps GORM's preload callback, which runs after every read.
func orderPreloads(db *gorm.DB, models *registry.Registry) error {
	const name = "gorm:preload"
	preload := db.Callback().Query().Get(name)
	if preload == nil {
		return fmt.Errorf("sortable: GORM's callback %s has been removed: %w", name, ErrUnsupported)
	}
	return db.Callback().Query().Replace(name, func(db *gorm.DB) {
		var outer *preloading
		ctx := db.Statement.Context
		if ctx != nil && ctx.Value(withinPreloading{}) != nil {
			outer, _ = enclosing.Get(db)
		}
		if outer != nil && db.Error == nil {
			outer.note(db)
		}
		var own *preloading
		if len(db.Statement.Preloads) > 0 && db.Statement.Schema != nil && db.Error == nil {
			own = findOrderedRelations(models, db)
		}
		if own == outer {
			preload(db)
			return
		}
		db.Clauses(enclosing.Is(own)).Statement.Context = context.WithValue(ctx, withinPreloading{}, true)
		defer func() { db.Clauses(enclosing.Is(outer)).Statement.Context = ctx }()
		if preload(db); own != nil && db.Error == nil {
			own.sort(ctx)
		}
	})
}

// findOrderedRelations looks at the read's model, and at the models that it
// joins, whose preloads are also this read's. It returns nil if there are none.
func findOrderedRelations(models *registry.Registry, db *gorm.DB) (p *preloading) {
	stmt := db.Statement
	add := func(model *schema.Schema, path string) {
		for _, relation := range model.Relationships.Many2Many {
			// A wrong tag is reported by the read of the links.
			if k, _ := linkOf(models, db, models.TableNamed(model, model.Table), relation); k != nil {
				p = cmp.Or(p, &preloading{})
				p.relations = append(p.relations, &preloaded{link: k, owners: joinedStructs(stmt, path)})
			}
		}
	}
	add(stmt.Schema, "")
	for _, join := range stmt.Joins {
		model, length := stmt.Schema, 0
		for name := range strings.SplitSeq(join.Name, ".") {
			relation := relationNamed(model, name)
			if relation == nil {
				break
			}
			model, length = relation.FieldSchema, length+len(name)+1
			add(model, join.Name[:length-1])
		}
	}
	return p
}

func relationNamed(model *schema.Schema, name string) *schema.Relationship {
	model.Relationships.Mux.RLock()
	defer model.Relationships.Mux.RUnlock()
	return model.Relationships.Relations[name]
}

// joinedStructs returns the structs that a read has filled at the end of a path
// of relations.
func joinedStructs(stmt *gorm.Statement, path string) []reflect.Value {
	model, structs := stmt.Schema, change.Structs(stmt.Schema, stmt.ReflectValue)
	for name := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '.' }) {
		relation := relationNamed(model, name)
		var next []reflect.Value
		for _, s := range structs {
			next = append(next, change.Structs(relation.FieldSchema, relation.Field.ReflectValueOf(stmt.Context, s))...)
		}
		model, structs = relation.FieldSchema, next
	}
	return structs
}

// note sees each read that the preloads make.
func (p *preloading) note(db *gorm.DB) {
	stmt := db.Statement
	wanted, _ := ordered.Get(db)
	_, hasOwnOrder := stmt.Clauses["ORDER BY"]
	for _, r := range p.relations {
		if wanted && !hasOwnOrder && r.table.Schema == p.linkModel && r.relation.FieldSchema == stmt.Schema {
			r.notePositions(stmt.Context, p.links)
		}
	}
	p.linkModel, p.links = stmt.Schema, nil
	if slices.ContainsFunc(p.relations, func(r *preloaded) bool { return r.table.Schema == stmt.Schema }) {
		p.links = change.Structs(stmt.Schema, stmt.ReflectValue)
	}
}

func (r *preloaded) notePositions(ctx context.Context, links []reflect.Value) {
	if r.positions == nil {
		r.positions = make(map[string]int64, len(links))
	}
	for _, row := range links {
		if position, ok := change.FieldValue(ctx, r.field, row).Int(); ok {
			r.positions[idOf(ctx, r.owner, row)+idOf(ctx, r.target, row)] = position
		}
	}
}

func (p *preloading) sort(ctx context.Context) {
	for _, r := range p.relations {
		if r.positions == nil {
			continue
		}
		for _, owner := range r.owners {
			r.sortTargets(ctx, owner)
		}
	}
}

func (r *preloaded) sortTargets(ctx context.Context, owner reflect.Value) {
	targets := reflect.Indirect(r.relation.Field.ReflectValueOf(ctx, owner))
	if targets.Kind() != reflect.Slice || targets.Len() < 2 {
		return
	}
	ownerID := idOf(ctx, r.ownerKey, owner)
	order, positions := make([]int, targets.Len()), make([]int64, targets.Len())
	for i := range order {
		position, known := r.positions[ownerID+idOf(ctx, r.targetKey, targets.Index(i))]
		if !known {
			position = math.MaxInt64
		}
		order[i], positions[i] = i, position
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(positions[a], positions[b]) })
	sorted := reflect.MakeSlice(targets.Type(), len(order), len(order))
	for i, from := range order {
		sorted.Index(i).Set(targets.Index(from))
	}
	targets.Set(sorted)
}
