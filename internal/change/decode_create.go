package change

import (
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/callbacks"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

func (d decoder) decodeCreate() error {
	stmt := d.stmt
	targets, err := d.createTargets()
	if err != nil {
		return err
	}
	if !stmt.Unscoped {
		d.applyForeignClauses(stmt.Schema.CreateClauses)
	}
	conflict, isUpsert := stmt.Clauses["ON CONFLICT"]
	written, _ := conflict.Expression.(clause.OnConflict)
	if written.UpdateAll {
		written.DoUpdates = slices.Clip(written.DoUpdates) // GORM appends to it.
		stmt.AddClause(written)
	}
	_, savesSlice := stmt.Settings.Load("gorm:update_track_time")
	d.save = isUpsert && (savesSlice || written.UpdateAll && stmt.SkipHooks && slices.Contains(stmt.Selects, "*"))
	if d.save && !savesSlice && HasForeignClause(stmt.Schema.UpdateClauses) && isSentBy(sentBySave) {
		written = d.onlyInsert()
	}

	restore := d.hideStamps(targets)
	values := callbacks.ConvertToCreateValues(stmt)
	restore()
	if stmt.Error != nil {
		return stmt.Error
	}

	d.insert = &insert{columns: values.Columns, origin: Named, dialect: d.Table.dialect, rows: make([]newRow, len(targets))}
	d.insert.fields = make([]*schema.Field, len(values.Columns))
	for i, column := range values.Columns {
		d.insert.fields[i] = d.field(column.Name)
	}
	for i, target := range targets {
		d.insert.rows[i].target = target
		if i < len(values.Values) {
			d.insert.rows[i].cells = values.Values[i]
		}
	}
	if targets[0].Kind() == reflect.Struct {
		d.insert.origin = Carried
		d.takeStampsAsGiven()
	}
	return d.decodeUpsert(written)
}

// createTargets returns the caller's struct or map for each row.
func (d decoder) createTargets() ([]reflect.Value, error) {
	dest := d.stmt.ReflectValue
	targets := []reflect.Value{dest}
	if dest.Kind() == reflect.Slice || dest.Kind() == reflect.Array {
		targets = make([]reflect.Value, dest.Len())
		for i := range targets {
			targets[i] = reflect.Indirect(dest.Index(i))
		}
	}
	if len(targets) == 0 {
		return nil, gorm.ErrEmptySlice
	}
	for i, target := range targets {
		switch {
		case !target.IsValid():
			return nil, fmt.Errorf("row %d to create is nil: %w", i, gorm.ErrInvalidData)
		case target.Type() == reflect.TypeFor[map[string]any]():
		case target.Type() != d.Table.Schema.ModelType:
			return nil, d.Unsupported("creating from a %s (pass the model or a map)", target.Type())
		case !target.CanAddr():
			return nil, gorm.ErrInvalidValue
		}
	}
	return targets, nil
}

// stamps are the tagged columns that GORM would fill with its own clock.
func (d decoder) stamps() []*schema.Field {
	var fields []*schema.Field
	for _, field := range d.Table.Owned {
		if field.AutoCreateTime > 0 || field.AutoUpdateTime > 0 {
			fields = append(fields, field)
		}
	}
	return fields
}

// hideStamps keeps GORM from writing its clock to the caller's structs. Its
// schema cannot be told not to, since other goroutines share it.
func (d decoder) hideStamps(targets []reflect.Value) (restore func()) {
	stamps := d.stamps()
	each := func(do func(reflect.Value)) {
		for _, field := range stamps {
			for _, target := range targets {
				if target.Kind() == reflect.Struct {
					do(field.ReflectValueOf(d.ctx(), target))
				}
			}
		}
	}
	var undo Undo
	each(func(stamp reflect.Value) {
		if !stamp.IsZero() {
			undo.remember(stamp).SetZero()
		}
	})
	return func() {
		each(reflect.Value.SetZero)
		undo.Run()
	}
}

func (d decoder) takeStampsAsGiven() {
	for _, field := range d.stamps() {
		i, zero := slices.Index(d.insert.fields, field), reflect.Zero(field.FieldType).Interface()
		for _, row := range d.insert.rows {
			switch {
			case i < 0 || d.insert.isDefault(field, row.cells[i]):
			case field.ReflectValueOf(d.ctx(), row.target).IsZero():
				row.cells[i] = zero
			default:
				row.cells[i], _ = field.ValueOf(d.ctx(), row.target)
			}
		}
	}
	// GORM leaves out a column that has a database default and looks unset.
	for _, field := range d.stamps() {
		if !field.HasDefaultValue || field.DefaultValueInterface != nil || d.Omits(field) {
			continue
		}
		for i, row := range d.insert.rows {
			if given, zero := field.ValueOf(d.ctx(), row.target); !zero {
				d.insert.rows[i].cells = d.insert.withCell(row.cells, field, given)
			}
		}
	}
}
