package sortable

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Reorder puts rows of one list in the order of their keys. With part of a
// list, such as a page, it permutes those rows among the places that they hold.
//
// keys is a slice of primary keys. For a composite key each is a slice of its
// parts, in the model's order; a struct of the model can stand for any key. A
// key of another list gives ErrDifferentList, an unknown one
// gorm.ErrRecordNotFound, and a repeated one gorm.ErrInvalidValue. The update
// stamps of the rows that move are moved too. No hooks run.
func Reorder(db *gorm.DB, model any, keys any) error {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return err
	}
	c := &command{decide: inOneList(permute)}
	if c.table, err = call.TableOf(model); err != nil {
		return err
	}
	if c.ranking, err = chosenRanking(call.DB, c.table); err != nil {
		return err
	}
	if c.keys, err = parseKeys(call.DB.Statement.Context, c.table.Schema, keys); err != nil || len(c.keys) == 0 {
		return err
	}
	return call.Transact(c.table, func(tx *store.Tx) error { return c.run(tx.Hookless()) })
}

// permute deals the rows' places out to them in order.
func permute(s *positions, entries []*entry) error {
	places, seen := make([]int64, len(entries)), make(map[*entry]bool, len(entries))
	for i, e := range entries {
		if seen[e] {
			return givenTwice(s.table.Schema, e.row.Key())
		}
		places[i], seen[e] = e.number(), true
	}
	slices.Sort(places)
	for i, e := range entries {
		// Where rows share a position, the requests must still say who is first.
		if i > 0 {
			places[i] = max(places[i], places[i-1]+1)
		}
		e.request = request{kind: toNumber, at: places[i]}
	}
	return nil
}

func parseKeys(ctx context.Context, model *schema.Schema, keys any) ([]change.Tuple, error) {
	items := reflect.Indirect(reflect.ValueOf(keys))
	if items.Kind() != reflect.Slice && items.Kind() != reflect.Array {
		return nil, fmt.Errorf("sortable: the keys are a %T, not a slice: %w", keys, gorm.ErrInvalidValue)
	}
	if len(model.PrimaryFields) == 0 {
		return nil, noKey(model)
	}
	parsed := make([]change.Tuple, items.Len())
	for i := range parsed {
		if parsed[i] = parseKey(ctx, model, items.Index(i)); parsed[i] == nil {
			return nil, fmt.Errorf("sortable: %v is no key of %s: %w", items.Index(i), model.Name, gorm.ErrInvalidValue)
		}
	}
	return parsed, nil
}

// parseKey returns nil for what cannot be a key of the model.
func parseKey(ctx context.Context, model *schema.Schema, item reflect.Value) change.Tuple {
	for item.Kind() == reflect.Interface || item.Kind() == reflect.Pointer {
		item = item.Elem()
	}
	fields := model.PrimaryFields
	parts := []reflect.Value{item}
	switch {
	case !item.IsValid():
		return nil
	case item.Type() == model.ModelType:
		return change.TupleOf(ctx, fields, item)
	case len(fields) > 1:
		if item.Kind() != reflect.Slice && item.Kind() != reflect.Array || item.Len() != len(fields) {
			return nil
		}
		parts = nil
		for i := range item.Len() {
			parts = append(parts, item.Index(i))
		}
	}
	key := make(change.Tuple, len(fields))
	for i, field := range fields {
		if key[i] = change.ValueOf(ctx, field, parts[i].Interface()); key[i].IsNull() || !key[i].Fits(field) {
			return nil
		}
		// The column's own type is bound, such as a number for "7".
		plain, _ := key[i].Value() // It cannot fail.
		key[i] = change.Scanned(ctx, field, plain)
	}
	return key
}

func givenTwice(model *schema.Schema, key change.Tuple) error {
	return fmt.Errorf("sortable: %s is given twice: %w", describe(model, key), gorm.ErrInvalidValue)
}

func noKey(model *schema.Schema) error {
	return fmt.Errorf("sortable: %s has no primary key (give it one): %w", model.Name, ErrUnsupported)
}
